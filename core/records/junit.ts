import type { Campaign } from '../campaign/campaign.ts';
import type { CampaignResults, CaseResult, StepResult } from '../campaign/results.ts';
import { VERDICT_WORDS, type Verdict } from '../judging/verdict.ts';
import { describeConditions } from '../plan/outline.ts';
import { xmlText } from '../xml.ts';

/** Build servers count `skipped` as success, so only a case that does not apply is that. */
const ELEMENTS: Record<Verdict, string | undefined> = {
  pass: undefined,
  fail: 'failure',
  'not-applicable': 'skipped',
  'not-run': 'error',
  blocked: 'error',
  inconclusive: 'error',
  error: 'error',
};

function attributes(values: Record<string, string | number>): string {
  const escaped = (value: string | number): string =>
    xmlText(
      String(value)
        .toWellFormed()
        .replace(/[\p{Cc}\ufffe\uffff]/gu, ' '),
    );
  return Object.entries(values)
    .map(([name, value]) => `${name}="${escaped(value)}"`)
    .join(' ');
}

interface Test {
  name: string;
  verdict: Verdict;
  reason?: string;
}

function countsOf(tests: readonly Test[]): Record<string, number> {
  const count = (element: string): number => tests.filter(({ verdict }) => ELEMENTS[verdict] === element).length;
  return { tests: tests.length, failures: count('failure'), errors: count('error'), skipped: count('skipped') };
}

/** One suite a case, one test a step. */
export function junitOf({ id, outline }: Campaign, { cases, simulated }: CampaignResults): string {
  const mark = simulated ? ' (SIMULATED)' : '';
  const testOf = (step: StepResult): Test => ({
    name: `${step.label}, ${describeConditions(outline, step)}${mark}`,
    verdict: step.verdict,
    reason: step.standing?.reason,
  });
  const testsOf = ({ steps, title, verdict, notApplicable }: CaseResult): Test[] =>
    steps.length > 0 ? steps.map(testOf) : [{ name: title, verdict, reason: notApplicable }];

  const suites = cases.flatMap((testCase) => {
    const tests = testsOf(testCase);
    const lines = tests.map(({ name, verdict, reason }) => {
      const start = `    <testcase ${attributes({ classname: `${outline.plan.id}.${testCase.id}`, name })}`;
      const element = ELEMENTS[verdict];
      return element
        ? `${start}><${element} ${attributes({ message: reason ?? VERDICT_WORDS[verdict] })}/></testcase>`
        : `${start}/>`;
    });
    return [
      `  <testsuite ${attributes({ name: `${testCase.id} ${testCase.title}${mark}`, ...countsOf(tests) })}>`,
      ...lines,
      '  </testsuite>',
    ];
  });
  const { skipped: _, ...totals } = countsOf(cases.flatMap(testsOf));
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${attributes({ name: `${id}${mark}`, ...totals })}>`,
    ...suites,
    '</testsuites>',
    '',
  ].join('\n');
}
