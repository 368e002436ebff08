import type { Content } from 'pdfmake/interfaces.js';
import { chartOf } from '../../../core/campaign/chart.ts';
import { fieldMapOf } from '../../../core/campaign/field-map.ts';
import { type CaseResult, captureReuse, worstStepsOf } from '../../../core/campaign/results.ts';
import { figureDrawing } from '../../../core/drawing/figure-drawing.ts';
import { topView } from '../../../core/drawing/fixture-views.ts';
import { ORIGIN_WORDS } from '../../../core/evidence.ts';
import { heightsOf } from '../../../core/fixture/fixture.ts';
import { VERDICT_WORDS } from '../../../core/judging/verdict.ts';
import { NO_FAILURE } from '../../../core/plan/history.ts';
import { describeConditions } from '../../../core/plan/outline.ts';
import { BASIS_WORDS } from '../../../core/plan/plan.ts';
import { counted } from '../../../core/units.ts';
import { type Cell, facts, heading, note, paragraph, pictures, table, verdictText } from '../parts.ts';
import type { Report } from '../report-data.ts';
import { caseEntries } from './case-entries.ts';
import { worstValues } from './worst-values.ts';

const MAX_LISTED_STEPS = 40;
const MAX_MAPS = 2;

function fieldMaps({ campaign: { outline } }: Report, { steps }: CaseResult): Content[] {
  const { fixture } = outline;
  if (!fixture || new Set(steps.map(({ positionId }) => positionId)).size < 2) return [];
  const maps = worstStepsOf(steps)
    .slice(0, MAX_MAPS)
    .flatMap(({ step: { label }, measurement }) => {
      const { marks, symbol } = fieldMapOf(
        steps.filter((step) => step.label === label),
        measurement.name,
      );
      const measured = fixture.positions.filter(({ id }) => marks.has(id));
      return heightsOf({ ...fixture, positions: measured }).map((zMm) => ({
        drawing: topView(fixture, zMm, { marks }),
        caption: `${label}, at ${zMm} mm: ${measurement.label}${symbol && ` (${symbol})`}`,
      }));
    });
  if (maps.length === 0) return [];
  const perRow = fixture.fields.length === 1 && heightsOf(fixture).length === 2 ? 4 : heightsOf(fixture).length;
  return [
    ...pictures(maps, Math.min(4, perRow)),
    note(
      'Each point shows its worst step over all samples and temperatures. A disc passed, a square failed, a diamond is undecided.',
    ),
  ];
}

function plots({ campaign, figures }: Report, { steps }: CaseResult): Content[] {
  const items = steps.flatMap((step) =>
    (figures[step.id] ?? []).map((figure) => ({
      drawing: figureDrawing(figure, 241, 150),
      caption: `${figure.title}. Worst case: ${describeConditions(campaign.outline, step)}.`,
    })),
  );
  return pictures(items, 2);
}

function chart(testCase: CaseResult): Content[] {
  const figure = chartOf(testCase);
  return figure
    ? pictures([{ drawing: figureDrawing(figure, 490, 200), caption: `${figure.title}. One point a step.` }], 1)
    : [];
}

/** What the steps that passed did not check. */
function remarks({ steps }: CaseResult): Content[] {
  const remarked = steps.filter(({ verdict, standing }) => verdict === 'pass' && standing?.reason);
  return [...Map.groupBy(remarked, ({ standing }) => standing?.reason)].map(([remark, own]) =>
    paragraph(`${[...new Set(own.map(({ sample }) => sample))].join(', ')}: ${remark}`),
  );
}

function listed(title: string, rows: readonly Cell[][]): Content[] {
  if (rows.length === 0) return [];
  const more = rows.length - MAX_LISTED_STEPS;
  return [
    table({ Test: 17, Where: 25, Verdict: 16, Reason: 42 }, rows.slice(0, MAX_LISTED_STEPS), title),
    ...(more > 0 ? [note(`${counted(more, 'more row')} can be found in the attached results.json.`)] : []),
  ];
}

function exceptions({ campaign, attempts }: Report, { steps, basis }: CaseResult): Content[] {
  const where = (step: CaseResult['steps'][number]): string[] => [
    step.label,
    describeConditions(campaign.outline, step),
  ];
  const notPassed = steps
    .filter(({ verdict, standing }) => verdict !== 'pass' && verdict !== 'not-applicable' && standing)
    .toSorted((a, b) => Number(b.verdict === 'fail') - Number(a.verdict === 'fail'));
  const superseded = steps
    .filter(({ attemptCount }) => attemptCount > 1)
    .flatMap((step) =>
      attempts
        .filter(({ stepId, number }) => stepId === step.id && number !== step.standing?.number)
        // That a lab-defined case was open before its entry is no repetition.
        .filter(({ verdict }) => basis !== 'lab-defined' || verdict !== 'not-run')
        .map(({ number, verdict, reason = '' }) => [
          ...where(step),
          verdictText(verdict),
          `Attempt ${number} of ${step.attemptCount}. ${reason} The attempt that counts: ${VERDICT_WORDS[step.verdict]}.`,
        ]),
    );
  const needless = steps.filter(
    ({ verdict, standing }) => verdict === 'not-applicable' && standing?.reason !== NO_FAILURE,
  );
  const needlessRows = [...Map.groupBy(needless, ({ label }) => label)].map(([label, [first, ...more]]) => [
    label,
    `${describeConditions(campaign.outline, first!)}${more.length > 0 ? `, and ${more.length} more` : ''}`,
    verdictText('not-applicable'),
    first?.standing?.reason ?? '',
  ]);
  const untried = steps.filter(({ standing }) => !standing).length;
  return [
    ...listed(
      'Steps that did not pass',
      notPassed.map((step) => [...where(step), verdictText(step.verdict), step.standing?.reason ?? '']),
    ),
    ...listed('Steps that did not apply', needlessRows),
    ...listed('Attempts that were repeated', superseded),
    ...(untried > 0 ? [paragraph(`Not run: ${counted(untried, 'step')}.`)] : []),
  ];
}

function caseSection(report: Report, testCase: CaseResult): Content[] {
  const { id, title, description, clauses, basis, verdict, passed, total, samples, steps, notApplicable } = testCase;
  const origins = new Set(
    steps.flatMap(({ standing }) => Object.values(standing?.evidence ?? {}).map(({ origin }) => origin)),
  );
  const tally = notApplicable ?? `${passed} of ${total} passed, on ${counted(samples.length, 'sample')}`;
  return [
    {
      unbreakable: true,
      stack: [
        heading(`${id}  ${title}`),
        paragraph(description),
        facts([
          ['Verdict', { text: [verdictText(verdict), { text: `   ${tally}` }] }],
          ['Clauses', clauses.join('; ')],
          ['Caution', captureReuse(steps)],
          ['Basis', BASIS_WORDS[basis]],
          ['Evidence', [...origins].map((origin) => ORIGIN_WORDS[origin]).join('; ')],
        ]),
      ],
    },
    ...(basis === 'lab-defined' ? caseEntries(testCase) : worstValues(report, testCase)),
    ...fieldMaps(report, testCase),
    ...chart(testCase),
    ...plots(report, testCase),
    ...remarks(testCase),
    ...exceptions(report, testCase),
  ];
}

export function caseResults(report: Report): Content[] {
  return [
    heading('Results by test case', 'before'),
    ...report.results.cases.flatMap((testCase) => caseSection(report, testCase)),
  ];
}
