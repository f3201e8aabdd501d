import { join } from 'node:path';
import { expect, it } from 'vitest';
import { packagePath } from '../../common/package-path.js';
import { scratch } from '../support/scratch.js';
import { usherServe } from '../support/usher.js';
import { generatedStore } from './components/generated-store.js';
import { run } from './components/run.js';

const KEY = 'a-key-for-this-test';

/** Not `positive_data_acceptance`: some rules, such as the rating scale, depend on the model. */
const CHECKS = [
  'not_a_server_error',
  'status_code_conformance',
  'content_type_conformance',
  'response_headers_conformance',
  'response_schema_conformance',
  'negative_data_rejection',
  'unsupported_method',
  'ignored_auth',
];

it('schemathesis finds no 5xx, and no answer outside the schema', async () => {
  const log = join(scratch(), 'ratings.db');
  const { url } = await usherServe(['--model', await generatedStore(), '--ratings-log', log], {
    USHER_API_KEY: KEY,
  });
  await run(
    [
      'schemathesis',
      `--config-file=${packagePath('test/integration/openapi.toml')}`,
      'run',
      `${url}/openapi.json`,
      `--header=Authorization: Bearer ${KEY}`,
      `--checks=${CHECKS.join(',')}`,
      '--phases=examples,coverage,fuzzing',
      `--max-examples=${process.env.EXAMPLES ?? 30}`,
      '--generation-deterministic',
      '--max-redirects=0',
      '--no-color',
    ],
    { cwd: scratch() },
  );

  // An operation that only ever refused would have had no answer checked against its schema.
  const metrics = await (await fetch(`${url}/metrics`)).text();
  const { paths } = (await (await fetch(`${url}/openapi.json`)).json()) as { paths: object };
  const unanswered = Object.keys(paths)
    .map((path) => path.replace(/\{(\w+)\}/g, ':$1'))
    .filter((route) => !new RegExp(`route="${route}",method="\\w+",status="20[04]"`).test(metrics));
  expect(unanswered).toEqual([]);
});
