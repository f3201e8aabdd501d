import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { packagePath } from '../common/package-path.js';
import { ALGORITHM_NAMES } from '../models/algorithms/index.js';

// The rules of docs/architecture.md that are not about imports.

type Files = Record<string, string>;

const FOLDERS = ['cli', 'library', 'offline', 'services', 'models', 'common', 'kernels'];
const MOST_FILES = 25;
const MAY_ASK_FOR_ENGINE = ['offline/with-engine.ts', 'cli/engine-flags.ts'];

const source: Files = Object.fromEntries(
  FOLDERS.flatMap((folder) =>
    readdirSync(packagePath(folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => /\.(tsx?|cc|h|py|sql|css|html)$/.test(name))
      .map((name) => [join(folder, name), readFileSync(packagePath(folder, name), 'utf8')]),
  ),
);

function crowdedFolders(files: Files) {
  const folders = Object.keys(files).map((path) => dirname(path));
  return [...new Set(folders)].filter(
    (folder) => folders.filter((one) => one === folder).length > MOST_FILES,
  );
}

/** Where in the TypeScript files a node breaks a rule. */
function breaches(files: Files, breaks: (node: ts.Node, path: string) => boolean) {
  const found: string[] = [];
  for (const [path, text] of Object.entries(files).filter(([path]) => /\.tsx?$/.test(path))) {
    const visit = (node: ts.Node) => {
      if (breaks(node, path)) found.push(`${path}: ${node.getText()}`);
      node.forEachChild(visit);
    };
    visit(ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true));
  }
  return found;
}

/** The sides of a comparison, a `case`, or a test of membership. */
function sidesOf(node: ts.Node): readonly ts.Node[] {
  if (ts.isBinaryExpression(node) && /^([!=]==?|in)$/.test(node.operatorToken.getText())) {
    return [node.left, node.right];
  }
  if (ts.isCaseClause(node)) return [node.parent.parent.expression, node.expression];
  if (ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression)) {
    const { expression: owner, name } = node.expression;
    if (!/^(includes|has|indexOf|startsWith)$/.test(name.text)) return [];
    return [...(ts.isArrayLiteralExpression(owner) ? owner.elements : [owner]), ...node.arguments];
  }
  return [];
}

/** What a node takes as true or false. */
function conditionOf(node: ts.Node) {
  if (ts.isIfStatement(node)) return node.expression;
  if (ts.isConditionalExpression(node)) return node.condition;
  if (ts.isPrefixUnaryExpression(node)) return node.operand;
  const isLogical = ts.isBinaryExpression(node) && /^(&&|\|\|)$/.test(node.operatorToken.getText());
  return isLogical ? node.left : undefined;
}

const textsOf = (nodes: readonly ts.Node[]) =>
  nodes.filter(ts.isStringLiteralLike).map(({ text }) => text);

/** Whether it is a variable or a field with one of these names. */
function isCalled(node: ts.Node | undefined, ...names: string[]) {
  const last = node && ts.isPropertyAccessExpression(node) ? node.name : node;
  return last !== undefined && ts.isIdentifier(last) && names.includes(last.text);
}

function algorithmTests(files: Files) {
  return breaches(files, (node, path) => {
    const sides = sidesOf(node);
    // The API's `fallback` and `by` have values of their own, which may be spelt like an algorithm.
    if (sides.some((side) => isCalled(side, 'fallback', 'by'))) return false;
    const owner = /^models\/algorithms\/([^/.]+)/.exec(path)?.[1];
    const names = textsOf(sides);
    return owner !== 'index' && ALGORITHM_NAMES.some((one) => one !== owner && names.includes(one));
  });
}

function engineTests(files: Files) {
  return breaches(files, (node, path) => {
    if (MAY_ASK_FOR_ENGINE.includes(path)) return false;
    if (ts.isBinaryExpression(node) && node.operatorToken.getText() === 'instanceof') {
      return /^(Spark|Cluster|DuckDb|MemoryEngine)/.test(node.right.getText());
    }
    const sides = sidesOf(node);
    return (
      textsOf(sides).some((text) => text === 'spark' || text === 'duckdb') ||
      [...sides, conditionOf(node)].some((one) => isCalled(one, 'spark', 'cluster'))
    );
  });
}

describe('the source', () => {
  it('is found', () => {
    expect(Object.keys(source)).toEqual(expect.arrayContaining(MAY_ASK_FOR_ENGINE));
  });

  it(`has no folder with more than ${MOST_FILES} files`, () => {
    expect(crowdedFolders(source)).toEqual([]);
  });

  it("tests for an algorithm's name only in its own files and the list", () => {
    expect(algorithmTests(source)).toEqual([]);
  });

  it('asks which engine it has only where the engine is chosen', () => {
    expect(engineTests(source)).toEqual([]);
  });
});

describe('the checks', () => {
  it('find one file too many', () => {
    const folderOf = (length: number) =>
      Object.fromEntries(Array.from({ length }, (_, at) => [`models/heap/${at}.ts`, '']));
    expect(crowdedFolders(folderOf(MOST_FILES))).toEqual([]);
    expect(crowdedFolders(folderOf(MOST_FILES + 1))).toEqual(['models/heap']);
  });

  it.each([
    "if (algorithm === 'als') run();",
    "const isOther = 'als' !== query.algorithm;",
    "switch (name) { case 'als': run(); }",
    "['als', 'other'].includes(name);",
    "names.has('als');",
  ])('find %s, except where it belongs', (code) => {
    for (const path of ['services/page.tsx', 'models/algorithms/best/fit.ts']) {
      expect(algorithmTests({ [path]: code })).toHaveLength(1);
    }
    const own = { 'models/algorithms/als/fit.ts': code, 'models/algorithms/index.ts': code };
    expect(algorithmTests(own)).toEqual([]);
  });

  it.each(["answer.fallback === 'popular';", "switch (by) { case 'content': run(); }"])(
    'let %s pass',
    (code) => expect(algorithmTests({ 'services/a.ts': code })).toEqual([]),
  );

  it.each([
    "if (engine.name === 'spark') run();",
    "switch (name) { case 'duckdb': run(); }",
    "if ('spark' in dataset) run();",
    'if (dataset instanceof ClusterDataset) run();',
    'if (!cluster) run();',
    'const run = options.spark ? there : here;',
    'if (spark !== undefined) run();',
  ])('find %s, except where it belongs', (code) => {
    expect(engineTests({ 'offline/train/a.ts': code })).toHaveLength(1);
    for (const path of MAY_ASK_FOR_ENGINE) expect(engineTests({ [path]: code })).toEqual([]);
  });
});
