// How values became verdicts (ISO/IEC 17025, 7.8.3.1 c and 7.8.6).
import type { Content } from 'pdfmake/interfaces.js';
import { DECISION_RULE_WORDS } from '../../../core/judging/decision.ts';
import { contributionText, DISTRIBUTION_WORDS, scopeText } from '../../../core/records/budget.ts';
import { limitsBehind } from '../../../core/records/obstacles.ts';
import { dateOf, facts, heading, table, together } from '../parts.ts';
import type { Report } from '../report-data.ts';

const NO_VALUE = 'A value that is missing, or closer to its limit than the evidence resolves, is inconclusive.';
const BUDGETED =
  'Where the budget below covers a quantity, its value is given with the expanded uncertainty U, for k = 2 (about 95 %). The contributions are taken as uncorrelated. A value without ± has no evaluated uncertainty.';

export function decisions({ campaign: { terms }, results, limits }: Report): Content[] {
  const { title, statement } = DECISION_RULE_WORDS[terms.decisionRule];
  const standing = results.cases.flatMap(({ steps }) => steps.flatMap((step) => step.standing ?? []));
  const labels = new Map(standing.flatMap(({ measurements }) => measurements.map(({ name, label }) => [name, label])));
  const budget = terms.budget
    .filter(({ quantity }) => !quantity || labels.has(quantity))
    .map((each) => [
      labels.get(each.quantity ?? '') ?? scopeText(each),
      each.source,
      contributionText(each),
      DISTRIBUTION_WORDS[each.distribution],
    ]);
  const rulings = limitsBehind(standing, limits).flatMap(({ quantity, standard, clause, ruling }) =>
    ruling
      ? [
          [
            `${labels.get(quantity) ?? quantity} (${standard}, ${clause})`,
            ruling.act,
            ruling.reference,
            [ruling.by, dateOf(ruling.at)].filter(Boolean).join(', '),
          ],
        ]
      : [],
  );
  return [
    together(
      heading('Decision rule and uncertainty'),
      facts([
        ['Decision rule', `${title} (ILAC-G8:09/2019). ${statement} ${NO_VALUE}`],
        ['Measurement uncertainty', budget.length > 0 ? BUDGETED : 'Not evaluated.'],
      ]),
    ),
    ...(budget.length > 0
      ? [table({ Quantity: 30, Source: 36, Size: 16, Distribution: 18 }, budget, 'Uncertainty budget')]
      : []),
    ...(rulings.length > 0
      ? [table({ Limit: 42, Was: 12, From: 26, By: 20 }, rulings, 'Limits that the laboratory has ruled on')]
      : []),
  ];
}
