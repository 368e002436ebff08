// Clause 5 and A.1.
import type { Inspection } from '../../../core/bench/contact-roles.ts';
import { type Evidence, type EvidenceSet, evidenceOf } from '../../../core/evidence.ts';
import type { Instance, Measurement } from '../../../core/judging/measurement.ts';
import { contactCase } from '../../shared/contact/cases.ts';
import type { Work } from '../../shared/contact/exchange.ts';
import { measured } from '../../shared/contact/quantities.ts';
import { type Area, areasOf, contactsDrawing, placeOf } from '../contacts.ts';
import { checkFunction, failuresIn, IN_READER } from '../function-check.ts';
import type { CardDeclarations } from '../ics.ts';

/** The stresses may destroy a sample, so they come last. */
const PHASE = { rolling: 1, discharges: 2 };
const IN_HOLDER = 'in the card holder, under the flattening plate';
const INSPECTOR = [{ role: 'inspector' }] as const;

const ESD_LEVELS = [500, 1000, 2000, 4000];
const ESD_PULSES = [1, 1, 1, -1, -1, -1];

const reading = (evidence: EvidenceSet, name: string): number => evidenceOf(evidence, name, 'reading').value;

function areaWork(area: Area, areas: readonly Area[]): Work {
  const { name } = area;
  const drawing = contactsDrawing(areas, [name]);
  const detail = `The area lies ${placeOf(area)}. These coordinates are recalled: check them against ISO/IEC 7816-2.`;
  const question = (what: Inspection['what'], instruction: string): Inspection => ({
    what,
    where: name,
    instruction,
    detail,
    drawing,
  });
  const faults = (evidence: EvidenceSet, key: string): Instance[] => [
    { value: Number(evidenceOf(evidence, key, 'observation').text !== 'Yes') },
  ];
  return {
    key: name,
    label: name,
    station: IN_HOLDER,
    needs: INSPECTOR,
    gather: async ({ inspector }, signal) => ({
      covered: await inspector.check(question('coverage', `Does metal cover all of the minimum area ${name}?`), signal),
      isolated: await inspector.check(
        question('isolation', `Is ${name} isolated from every other minimum area?`),
        signal,
      ),
    }),
    measure: (evidence) => ({
      measurements: [
        measured('contacts.uncovered', faults(evidence, 'covered')),
        measured('contacts.joined', faults(evidence, 'isolated')),
      ],
    }),
  };
}

function resistanceWork({ name }: Area, areas: readonly Area[]): Work {
  const inspection = {
    what: 'resistance',
    where: name,
    instruction: `Put both test prods on the minimum area ${name}, and read the resistance.`,
    detail: 'Switch on only once they touch. Use at most 100 mA and at most 20 mV.',
    drawing: contactsDrawing(areas, [name]),
    label: `Resistance of ${name}`,
    unit: 'Ω',
    usual: 0.1,
    // A card has some milliohms, so less is a reading typed in ohms.
    plausible: [0.002, 1000],
  } as const;
  return {
    key: name,
    label: name,
    station: 'on a flat, hard surface',
    needs: INSPECTOR,
    gather: async ({ inspector }, signal) => ({ resistance: await inspector.measure(inspection, signal) }),
    measure: (evidence) => ({
      measurements: [measured('contacts.resistance', [{ value: reading(evidence, 'resistance') }])],
    }),
  };
}

function profileWork(areas: readonly Area[]): Work {
  const lines = areas
    .slice(0, areas.length / 2)
    .map(({ name }, index) => [name, areas[index + areas.length / 2]!.name]);
  const tip = {
    what: 'tip radius',
    where: 'tip',
    instruction: 'State the radius of the measurement tip.',
    label: 'Radius',
    unit: 'mm',
    usual: 1,
    plausible: [0.001, 10],
  } as const;
  return {
    key: 'profile',
    label: 'All measurement lines',
    station: IN_HOLDER,
    needs: INSPECTOR,
    async gather({ inspector }, signal) {
      const evidence: Record<string, Evidence> = { tipRadius: await inspector.measure(tip, signal) };
      for (const line of lines) {
        const where = line.join(' and ');
        const { origin, heightsMm, fileName } = await inspector.profile(
          {
            what: 'profile',
            where,
            instruction: `Measure the card’s thickness along the centre line of ${where}.`,
            detail: 'Start 2 mm before the metal, and end 2 mm beyond it.',
            drawing: contactsDrawing(areas, line, true),
          },
          signal,
        );
        const points = {
          start: heightsMm[0]!,
          end: heightsMm.at(-1)!,
          lowest: heightsMm.reduce((a, b) => Math.min(a, b)),
          highest: heightsMm.reduce((a, b) => Math.max(a, b)),
        };
        for (const [point, value] of Object.entries(points))
          evidence[`${where} ${point}`] = { kind: 'reading', origin, value, unit: 'mm' };
        if (fileName) evidence[`${where} file`] = { kind: 'observation', origin, text: fileName };
      }
      return evidence;
    },
    measure(evidence) {
      const above = (point: string): Instance[] =>
        lines.map((line) => {
          const at = (name: string): number => reading(evidence, `${line.join(' and ')} ${name}`);
          return { value: at(point) - (at('start') + at('end')) / 2 };
        });
      return {
        measurements: [
          measured('contacts.highest', above('highest')),
          measured('contacts.lowest', above('lowest')),
          measured('contacts.tipRadius', [{ value: reading(evidence, 'tipRadius') }], { use: 'information' }),
        ],
      };
    },
  };
}

function workedBefore(evidence: EvidenceSet, declarations: CardDeclarations): Measurement {
  return measured('function.before', [failuresIn(evidence, declarations, 'before')], { use: 'condition' });
}

function dischargeWork(declarations: CardDeclarations): Work {
  const areas = areasOf(declarations);
  const pins = areas.filter(({ use }) => use !== 'GND' && use !== 'Reserved');
  return {
    key: 'esd',
    label: 'Discharges of 500 V to 4 kV',
    station: IN_READER,
    phase: PHASE.discharges,
    needs: [...INSPECTOR, { role: 'esdSimulator' }, { role: 'cardLink' }],
    async gather({ esdSimulator, cardLink, inspector }, signal) {
      const evidence = { ...(await checkFunction(cardLink, declarations, 'before', signal)) };
      for (const level of ESD_LEVELS) {
        for (const { name, use } of pins) {
          const drawing = contactsDrawing(areas, [name, 'C5']);
          for (const [index, sign] of ESD_PULSES.entries()) {
            const place = `${name} (${use}) against C5 (GND), pulse ${index + 1} of ${ESD_PULSES.length}`;
            evidence[`${level} V last pulse`] = await esdSimulator.discharge(
              { volts: sign * level, place, drawing },
              signal,
            );
          }
        }
        await inspector.check(
          { what: 'insertion', where: 'reader', instruction: `Put the sample back ${IN_READER}.` },
          signal,
        );
        Object.assign(evidence, await checkFunction(cardLink, declarations, `${level} V`, signal));
      }
      return evidence;
    },
    measure(evidence) {
      const failed = ESD_LEVELS.findIndex((level) => failuresIn(evidence, declarations, `${level} V`).value > 0);
      const withstood = failed < 0 ? ESD_LEVELS.at(-1)! : (ESD_LEVELS[failed - 1] ?? 0);
      const esdClass = 1 + Number(withstood >= 2000) + Number(withstood >= 4000);
      return {
        measurements: [
          workedBefore(evidence, declarations),
          measured('esd.withstood', [{ value: withstood }]),
          measured('esd.class', [{ value: esdClass }], { use: 'information' }),
        ],
      };
    },
  };
}

function rollingWork(declarations: CardDeclarations): Work {
  const rolling = (side: string): Inspection => ({
    what: 'rolling',
    where: `chip ${side}`,
    instruction: `Roll the chip area between the three wheels, chip ${side}: 50 cycles at 8 N and 0.5 Hz.`,
    detail: 'These figures are recalled, and the wheels’ sizes are not known: follow your copy of A.1.',
  });
  return {
    key: 'three-wheels',
    label: '100 cycles at 8 N',
    station: IN_READER,
    phase: PHASE.rolling,
    needs: [...INSPECTOR, { role: 'cardLink' }],
    async gather({ inspector, cardLink }, signal) {
      const before = await checkFunction(cardLink, declarations, 'before', signal);
      const [chipUp, chipDown] = [
        await inspector.check(rolling('up'), signal),
        await inspector.check(rolling('down'), signal),
      ];
      await inspector.check(
        { what: 'insertion', where: 'reader', instruction: `Put the sample back ${IN_READER}.` },
        signal,
      );
      return { ...before, chipUp, chipDown, ...(await checkFunction(cardLink, declarations, 'after', signal)) };
    },
    measure: (evidence) => ({
      measurements: [
        workedBefore(evidence, declarations),
        measured('function.failures', [failuresIn(evidence, declarations, 'after')]),
      ],
    }),
  };
}

export const PHYSICAL = [
  contactCase<CardDeclarations>({
    id: '5.1',
    title: 'Dimension and location of contacts',
    description: 'Each minimum contact area must be wholly covered by metal, and joined to no other.',
    base: 'ISO/IEC 7816-2:1999, 3 and 4',
    faults: ['shifted-module', 'bridged-contacts'],
    work: (declarations) => areasOf(declarations).map((area, _, areas) => areaWork(area, areas)),
  }),
  contactCase<CardDeclarations>({
    id: '5.2',
    title: 'Static electricity',
    description:
      'Each contact in use gets three positive and three negative discharges against GND, at 500 V, 1 kV, 2 kV and 4 kV, with a function check after each level. The class is 1 if the card does not withstand 2 kV, and 3 if it withstands 4 kV. The clause refers to MIL-STD-883E, method 3015.7, which is recalled here.',
    base: 'ISO/IEC 7816-1:1998, 4.2.8',
    basis: 'reconstructed',
    faults: ['esd-sensitive'],
    work: (declarations) => [dischargeWork(declarations)],
  }),
  contactCase<CardDeclarations>({
    id: '5.3',
    title: 'Electrical surface resistance of contacts',
    description: 'The resistance between two test prods on each minimum contact area must not exceed 500 mΩ.',
    faults: ['tarnished-contacts'],
    work: (declarations) => areasOf(declarations).map((area, _, areas) => resistanceWork(area, areas)),
  }),
  contactCase<CardDeclarations>({
    id: '5.4',
    title: 'Surface profile of contacts',
    description:
      'The thickness along the centre line of each row of contacts is compared with the mean of the line’s two ends.',
    base: 'ISO/IEC 7816-1:1998, 4.2.3',
    faults: ['sunken-module'],
    work: (declarations) => [profileWork(areasOf(declarations))],
  }),
];

export const THREE_WHEELS = contactCase<CardDeclarations>({
  id: 'A.1',
  title: 'Mechanical strength: three-wheel test',
  description:
    'The chip area is rolled between three wheels, 50 times each side up. The card must then still answer the Test Scenario.',
  basis: 'reconstructed',
  faults: ['brittle-module'],
  work: (declarations) => [rollingWork(declarations)],
});
