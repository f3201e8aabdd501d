import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { packagePath } from '../../../common/package-path.js';
import { run } from '../components/run.js';

interface RuleFile {
  readonly groups: { rules: { alert: string }[] }[];
}

interface TestFile {
  readonly tests: { alert_rule_test: { alertname: string; exp_alerts?: unknown[] }[] }[];
}

const RULES = packagePath('k8s/monitoring/alerts.yaml');
const TESTS = packagePath('k8s/monitoring/alerts.test.yaml');

describe('the alert rules', () => {
  it("pass promtool's checks", () => run(['promtool', 'check', 'rules', '--lint-fatal', RULES]));

  it("pass promtool's tests", () => run(['promtool', 'test', 'rules', TESTS]));

  it('each fire in one of those tests', () => {
    const { groups } = parse(readFileSync(RULES, 'utf8')) as RuleFile;
    const { tests } = parse(readFileSync(TESTS, 'utf8')) as TestFile;
    const firing = tests.flatMap((test) => test.alert_rule_test).filter((it) => it.exp_alerts);
    expect(new Set(firing.map(({ alertname }) => alertname))).toEqual(
      new Set(groups.flatMap(({ rules }) => rules.map(({ alert }) => alert))),
    );
  });
});
