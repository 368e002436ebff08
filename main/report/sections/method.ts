import type { Content } from 'pdfmake/interfaces.js';
import { DRIVER_WORDS } from '../../../core/bench/bench-config.ts';
import { ROLE_WORDS, type Role } from '../../../core/bench/roles.ts';
import { sideView, topView } from '../../../core/drawing/fixture-views.ts';
import { type Fixture, heightsOf } from '../../../core/fixture/fixture.ts';
import { formatValue } from '../../../core/units.ts';
import { bullets, facts, heading, paragraph, pictures, subheading, table } from '../parts.ts';
import type { Report } from '../report-data.ts';

const DECISION_RULE =
  'Simple acceptance (ILAC-G8): a value on or inside its limit passes. Measurement uncertainty is not taken into account. ' +
  'A value that is missing, or closer to its limit than the evidence resolves, is inconclusive.';

function equipment({ campaign: { bench }, software }: Report): Content[] {
  const rows = Object.entries(bench.roles).map(([role, { driver, equipment, serial, calibrationDue }]) => [
    ROLE_WORDS[role as Role],
    DRIVER_WORDS[driver],
    ...[equipment, serial, calibrationDue].map((value) => value ?? '–'),
  ]);
  return [
    subheading('Equipment'),
    table({ Role: 20, 'Worked by': 14, 'Make and model': 32, 'Serial number': 18, 'Calibration due': 16 }, rows),
    facts([
      ['Software', software],
      ['Simulated faults', bench.faults.join(', ')],
    ]),
  ];
}

function positions(fixture: Fixture): Content[] {
  const heights = heightsOf(fixture);
  const points = [...Map.groupBy(fixture.positions, ({ point }) => point).values()];
  const rows = points.flatMap(([first, ...rest]) =>
    first
      ? [
          [
            first.point,
            first.place,
            formatValue(first.xMm, 'mm'),
            formatValue(first.yMm, 'mm'),
            `${[first, ...rest].map(({ zMm }) => zMm).join(', ')} mm`,
          ],
        ]
      : [],
  );
  const top = topView({ ...fixture, positions: points.flatMap(([first]) => (first ? { ...first, zMm: 0 } : [])) }, 0);
  return [
    subheading('Measurement positions'),
    ...pictures(
      [
        { drawing: top, caption: `From above, to scale. Points mark the centre of the ${fixture.probe.name}.` },
        { drawing: sideView(fixture), caption: `From the front, to scale, with ${heights.length} heights.` },
      ],
      2,
    ),
    table({ Point: 12, Place: 34, x: 16, y: 16, Heights: 22 }, rows),
  ];
}

export function method(report: Report): Content[] {
  const { details, campaign } = report;
  const { steps, fixture, plan, leftOut } = campaign.outline;
  const temperatures = [...new Set(steps.flatMap(({ temperatureC }) => temperatureC ?? []))].sort((a, b) => a - b);
  return [
    heading('3  Method and conditions'),
    facts([
      ['Campaign', campaign.id],
      ['Test temperatures', temperatures.map((celsius) => formatValue(celsius, '°C')).join(', ')],
      ['Ambient temperature', details.ambientC === undefined ? 'Not recorded' : formatValue(details.ambientC, '°C')],
      ['Relative humidity', details.humidityPercent === undefined ? 'Not recorded' : `${details.humidityPercent} %`],
      ['Decision rule', DECISION_RULE],
    ]),
    ...equipment(report),
    ...(fixture?.positions.length ? positions(fixture) : []),
    subheading('Additions, deviations and exclusions'),
    paragraph(details.deviations ?? 'The laboratory states none.'),
    ...(leftOut.length > 0
      ? [paragraph(`These cases of the plan were not part of the campaign: ${leftOut.join(', ')}.`)]
      : []),
    ...(plan.readings.length > 0 ? [subheading('How the standard is read'), bullets(plan.readings)] : []),
  ];
}
