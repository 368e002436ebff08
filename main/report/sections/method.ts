import type { Content } from 'pdfmake/interfaces.js';
import { DRIVER_WORDS, equipmentOf } from '../../../core/bench/bench-config.ts';
import { describeIdentity } from '../../../core/bench/identity.ts';
import { ROLE_WORDS } from '../../../core/bench/roles.ts';
import { sideView, topView } from '../../../core/drawing/fixture-views.ts';
import { type Fixture, heightsOf } from '../../../core/fixture/fixture.ts';
import { describeLabValues } from '../../../core/plan/lab-data.ts';
import { entriesOf, newestOf } from '../../../core/records/entry.ts';
import { counted, formatValue } from '../../../core/units.ts';
import { bullets, facts, heading, paragraph, pictures, subheading, table, together } from '../parts.ts';
import type { Report } from '../report-data.ts';

function equipment({ campaign: { bench }, software, entries }: Report): Content[] {
  const rows = equipmentOf(bench).map(({ role, driver, equipment, instrument, serial, calibrationDue }) => [
    ROLE_WORDS[role],
    DRIVER_WORDS[driver],
    ...[equipment ?? instrument, serial, calibrationDue].map((value) => value ?? '–'),
  ]);
  const identities = entriesOf(entries, 'instrument').map(({ key, value }) => [key, describeIdentity(value)]);
  return [
    table(
      { Role: 20, 'Worked by': 14, 'Make and model': 32, 'Serial number': 18, 'Calibration due': 16 },
      rows,
      'Equipment',
    ),
    ...(identities.length > 0 ? [table({ Instrument: 25, 'Identity that it reported': 75 }, identities)] : []),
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
  // Points that lie above each other would hide each other in one view.
  const isStacked = new Set(points.map(([first]) => `${first?.xMm} ${first?.yMm}`)).size < points.length;
  const byHeight = heights.map((zMm) => ({ drawing: topView(fixture, zMm), caption: `From above, at ${zMm} mm.` }));
  const overview = {
    drawing: top,
    caption: `From above, to scale. Points mark the centre of the ${fixture.probe.name}.`,
  };
  return [
    together(
      subheading('Measurement positions'),
      ...pictures(
        [
          ...(isStacked ? [] : [overview]),
          {
            drawing: sideView(fixture),
            caption: `From the front, to scale, with ${counted(heights.length, 'height')}.`,
          },
        ],
        2,
      ),
    ),
    ...(isStacked ? pictures(byHeight, 4) : []),
    table({ Point: 12, Place: 34, x: 16, y: 16, Heights: 22 }, rows),
  ];
}

export function method(report: Report): Content[] {
  const { details, campaign } = report;
  const { steps, fixture, plan, leftOut, labValues } = campaign.outline;
  const temperatures = [...new Set(steps.flatMap(({ temperatureC }) => temperatureC ?? []))].sort((a, b) => a - b);
  const [deviation, ...moreDeviations] = (details.deviations ?? 'The laboratory states none.').split(/\s*\n\s*/);
  const { celsius, humidityPercent, source } = plan.ambient;
  const readings = newestOf(report.entries, 'environment')
    .map(({ value, by = '–' }) => [value.date, formatValue(value.celsius, '°C'), `${value.humidityPercent} %`, by])
    .sort();
  return [
    together(
      heading('Method and conditions'),
      facts([
        ['Campaign', campaign.id],
        ['Test temperatures', temperatures.map((celsius) => formatValue(celsius, '°C')).join(', ')],
        [
          'Environment required',
          `${celsius.join(' to ')} °C, ${humidityPercent.join(' to ')} % relative humidity (${source})`,
        ],
        ['Environment recorded', readings.length === 0 ? 'Not recorded' : undefined],
        [labValues?.title ?? '', labValues && describeLabValues(labValues)],
      ]),
    ),
    ...(readings.length > 0
      ? [table({ Day: 28, Temperature: 24, 'Relative humidity': 24, 'Recorded by': 24 }, readings)]
      : []),
    ...equipment(report),
    ...(fixture?.positions.length ? positions(fixture) : []),
    together(subheading('Additions, deviations and exclusions'), paragraph(deviation ?? '')),
    ...moreDeviations.map(paragraph),
    ...(leftOut.length > 0
      ? [paragraph(`These cases of the plan were not part of the campaign: ${leftOut.join(', ')}.`)]
      : []),
    ...(plan.readings.length > 0
      ? [
          together(subheading('How the standard is read'), bullets(plan.readings.slice(0, 1))),
          bullets(plan.readings.slice(1)),
        ]
      : []),
  ];
}
