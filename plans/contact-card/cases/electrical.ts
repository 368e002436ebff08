// Clause 6.
import type { ContactCaptureRequest, Corner, SignalContact } from '../../../core/bench/contact-roles.ts';
import { clocksPerEtuOf, rateOf, type VoltageClass } from '../../../core/iso7816/parameters.ts';
import type { ReaderEnd } from '../../../core/iso7816/reader-end.ts';
import type { Instance, Measurement } from '../../../core/judging/measurement.ts';
import type { Script } from '../../../core/scenario/scenario.ts';
import { meanOf } from '../../../core/signal/statistics.ts';
import { formatValue } from '../../../core/units.ts';
import { contactCase } from '../../shared/contact/cases.ts';
import { exchangeWork, type Work } from '../../shared/contact/exchange.ts';
import { distinct } from '../../shared/contact/ics.ts';
import {
  CLASSES,
  CLK_LOW_VOLTS,
  DUTY_CYCLE,
  EDGE_SECONDS,
  INITIAL_CLOCK_HZ,
  SIGNALS,
} from '../../shared/contact/limits.ts';
import type { Look, View } from '../../shared/contact/look.ts';
import { measured } from '../../shared/contact/quantities.ts';
import { capacitanceWork, currents, dutyCycles, edges, levels, settled } from '../../shared/contact/signals.ts';
import { type CardDeclarations, commandsOf, programmingOf } from '../ics.ts';
import { cardRun, firstProtocol, start, testScenario } from '../scripts.ts';
import { supplyCurrent } from '../supply-current.ts';

/** I/O is high for so long before the clock stops, and stays so after it restarts. */
const STOP_CLOCKS = { before: 1860, after: 700 };
const STOP_SECONDS = 0.01;
/** The default tolerance of 4.3. */
const TOLERANCE = 0.05;
/** Within the initial range of every class, in every edition. */
const FAST_RESET_HZ = 4e6;

function asSet(instances: readonly Instance[], nominal: number, tolerance: number): Instance[] {
  const value = instances.reduce((sum, each) => sum + each.value, 0) / instances.length;
  return [{ value, context: { nominal, lowest: nominal - tolerance, highest: nominal + tolerance } }];
}

/** Shows that VCC, and the levels on the contact if it is an input, were those of the corner. */
function cornerIn(view: View, input?: SignalContact): Measurement {
  const { voltageClass, vccVolts = Number.NaN, signal } = view.corner;
  const { accuracy } = CLASSES[voltageClass];
  const driven = input
    ? [true, false].flatMap((high) =>
        asSet(settled(view, input, high), (high ? signal?.highVolts : signal?.lowVolts) ?? Number.NaN, accuracy),
      )
    : [];
  return measured('corner.volts', [...asSet([{ value: view.context.vcc }], vccVolts, accuracy), ...driven], {
    use: 'condition',
  });
}

function inputLook(contact: SignalContact, request: Omit<ContactCaptureRequest, 'probes'>): Look {
  const probe = `${contact} current` as const;
  return {
    request: { ...request, probes: [contact, probe, 'VCC'] },
    measure(view) {
      const { dutyCycle } = view.corner;
      const duty = dutyCycle
        ? [
            measured('corner.dutyCycle', asSet(dutyCycles(view), dutyCycle, TOLERANCE * dutyCycle), {
              use: 'condition',
            }),
          ]
        : [];
      return [...currents(view, contact), cornerIn(view, contact), ...duty];
    },
    plot: { probes: [probe], seconds: contact === 'CLK' ? 1e-6 : undefined },
  };
}

const AT_WORK: Look = {
  request: { moment: 'work', probes: ['VCC current', 'VCC'], minSampleRateHz: 25e6, duration: 1.2e-3 },
  measure: (view) => [...supplyCurrent(view), cornerIn(view)],
  plot: { probes: ['VCC current'] },
};
const AT_REST: Look = {
  request: { moment: 'clock stop', probes: ['VCC current', 'VCC'], minSampleRateHz: 1e6, duration: 1e-3 },
  measure: (view) => [
    measured('vcc.stoppedCurrent', [{ value: Math.abs(meanOf(view.of('VCC current').samples)) }]),
    cornerIn(view),
  ],
};
const SENDING: Look = {
  request: { moment: 'card character', probes: ['I/O', 'VCC'], minSampleRateHz: 25e6, duration: 50e-6 },
  measure: (view) => [...levels(view, 'I/O'), ...edges(view, 'I/O'), cornerIn(view)],
  plot: { probes: ['I/O'], limits: ['io.high', 'io.low'] },
};
const INPUTS = {
  'I/O': inputLook('I/O', { moment: 'reader character', minSampleRateHz: 5e6, duration: 50e-6 }),
  CLK: inputLook('CLK', { moment: 'work', minSampleRateHz: 500e6, duration: 5e-6 }),
  RST: inputLook('RST', { moment: 'activation', minSampleRateHz: 5e6, duration: 100e-6 }),
};

interface Options {
  /** The clock is raised to the fmax of TA1 after the PPS. */
  fastest?: boolean;
  clockStop?: boolean;
}

function cornerWork(
  declarations: CardDeclarations,
  label: string,
  corner: Corner,
  looks: Look[],
  { fastest, clockStop }: Options = {},
): Work {
  const protocol = firstProtocol(declarations);
  const rate = fastest ? 'offered' : undefined;
  function* script(reader: ReaderEnd): Script {
    yield* start(reader, protocol, rate);
    if (fastest) yield* reader.drive({ name: 'clock change', clockHz: rateOf(reader.atr.rate).maxClockHz });
    yield* testScenario(reader, declarations);
    if (!clockStop) return;
    const delayEtu = 12 + STOP_CLOCKS.before / clocksPerEtuOf(reader.rate);
    yield* reader.drive({ name: 'clock stop', delayEtu, seconds: STOP_SECONDS, state: declarations.clockStop });
    yield { silence: STOP_CLOCKS.after / reader.clockHz };
    yield* testScenario(reader, declarations);
  }
  const title = `The Test Scenario${fastest ? ' at the fmax of TA1' : ''}${clockStop ? ', a clock stop, and the Test Scenario again' : ''}`;
  const run = cardRun('line', title, script, {
    traffic: { commands: commandsOf(declarations), protocol, rate, fastest },
  });
  const key = `${corner.voltageClass}-${corner.vccVolts}-${corner.dutyCycle ?? ''}`;
  return exchangeWork({
    key,
    label: `Class ${corner.voltageClass}, ${label}`,
    device: 'card',
    corner,
    abilities: ['corners'],
    runs: [run],
    looks,
  });
}

/** The highest VCC with the lowest levels, then the lowest VCC with the highest levels. */
function levelCorners(
  voltageClass: VoltageClass,
  contact: SignalContact,
): { label: string; corner: Corner; isSecond: boolean }[] {
  const [lowest, highest] = CLASSES[voltageClass].vcc;
  const { high, low } = SIGNALS[contact];
  const lowVolts = contact === 'CLK' && voltageClass !== 'C' ? CLK_LOW_VOLTS : low * lowest;
  const ofIo = contact === 'I/O' && { edgeSeconds: EDGE_SECONDS, lowAmperes: CLASSES[voltageClass].ioLoad };
  return [
    { vccVolts: highest, highVolts: high * highest, lowVolts: 0 },
    { vccVolts: lowest, highVolts: lowest, lowVolts },
  ].map(({ vccVolts, ...volts }, index) => ({
    label: `VCC ${formatValue(vccVolts, 'V')}, ${index === 0 ? 'lowest' : 'highest'} levels`,
    corner: { voltageClass, vccVolts, signal: { contact, ...volts, ...ofIo } },
    isSecond: index === 1,
  }));
}

/** From the lowest voltage up. */
function eachClass(declarations: CardDeclarations, work: (voltageClass: VoltageClass) => Work[]): Work[] {
  return distinct(declarations.voltageClasses).toReversed().flatMap(work);
}

function programmingWork(declarations: CardDeclarations): Work {
  const { volts, amperes } = programmingOf(declarations)!;
  const look: Look = {
    request: { moment: 'programming', probes: ['VPP', 'VPP current', 'VCC'], minSampleRateHz: 1e6, duration: 2e-3 },
    measure: (view) => [
      measured(
        'vpp.current',
        settled(view, 'VPP current', true).map((each) => ({ ...each, context: { declared: amperes } })),
      ),
      measured('vpp.pauseCurrent', settled(view, 'VPP current', false)),
      measured('corner.volts', asSet(settled(view, 'VPP', true), volts, TOLERANCE * volts), { use: 'condition' }),
    ],
    plot: { probes: ['VPP current'], limits: ['vpp.current'] },
  };
  return cornerWork(declarations, `VPP ${volts} V`, { voltageClass: 'A', vccVolts: 5, vppVolts: volts }, [look]);
}

export const ELECTRICAL = [
  contactCase<CardDeclarations>({
    id: '6.1',
    title: 'VCC contact',
    description:
      'The card runs the Test Scenario at its fastest clock, at both ends of each class’s supply range. Its mean current, its spikes and its current with the clock stopped are measured.',
    base: '4.3.2',
    faults: ['hungry', 'restless-sleep', 'long-spikes', 'brown-out'],
    work(declarations) {
      const clockStop = declarations.clockStop !== 'none';
      const looks = clockStop ? [AT_WORK, AT_REST] : [AT_WORK];
      return eachClass(declarations, (voltageClass) =>
        CLASSES[voltageClass].vcc.map((vccVolts) =>
          cornerWork(
            declarations,
            `VCC ${formatValue(vccVolts, 'V')}`,
            { voltageClass, vccVolts, clockHz: FAST_RESET_HZ },
            looks,
            { fastest: true, clockStop },
          ),
        ),
      );
    },
  }),
  contactCase<CardDeclarations>({
    id: '6.2',
    title: 'I/O contact',
    description:
      'At two corners of each class, with a 20 kΩ pull-up and the greatest load, the levels and edges that the card sends and the currents that it draws in reception are measured.',
    base: '4.3.3',
    faults: ['weak-output', 'slow-output'],
    work: (declarations) => [
      capacitanceWork('I/O'),
      ...eachClass(declarations, (voltageClass) =>
        levelCorners(voltageClass, 'I/O').map(({ label, corner }) =>
          cornerWork(declarations, label, corner, [SENDING, INPUTS['I/O']]),
        ),
      ),
    ],
  }),
  contactCase<CardDeclarations>({
    id: '6.3',
    title: 'CLK contact',
    description:
      'At two corners of each class, the card must run the Test Scenario with a clock that is 40 % high, and at the second also 60 % high. The currents into CLK are measured.',
    base: '4.3.4',
    faults: ['leaky-clk', 'fussy-duty-cycle'],
    work: (declarations) => [
      capacitanceWork('CLK'),
      ...eachClass(declarations, (voltageClass) =>
        levelCorners(voltageClass, 'CLK').flatMap(({ label, corner, isSecond }) =>
          DUTY_CYCLE.slice(0, isSecond ? 2 : 1).map((dutyCycle) => {
            const clocked = { ...corner, dutyCycle, clockHz: isSecond ? FAST_RESET_HZ : INITIAL_CLOCK_HZ[0] };
            return cornerWork(declarations, `${label}, ${100 * dutyCycle} % high`, clocked, [INPUTS.CLK], {
              fastest: true,
            });
          }),
        ),
      ),
    ],
  }),
  contactCase<CardDeclarations>({
    id: '6.4',
    title: 'RST contact',
    description:
      'At two corners of each class, the card must answer a reset and run the Test Scenario. The currents into RST are measured.',
    base: '4.3.5 and 5.3.2',
    faults: ['leaky-rst', 'high-reset-threshold'],
    work: (declarations) => [
      capacitanceWork('RST'),
      ...eachClass(declarations, (voltageClass) =>
        levelCorners(voltageClass, 'RST').map(({ label, corner, isSecond }) =>
          cornerWork(
            declarations,
            label,
            { ...corner, clockHz: isSecond ? FAST_RESET_HZ : INITIAL_CLOCK_HZ[0] },
            [INPUTS.RST],
            { fastest: isSecond },
          ),
        ),
      ),
    ],
  }),
  contactCase<CardDeclarations>({
    id: '6.5',
    title: 'VPP contact',
    description:
      'When the card asks for the programming state during the Test Scenario, VPP is applied and its current is measured.',
    base: '4.3.6',
    faults: ['hungry-vpp'],
    example: 'contact-card-vpp.ics.json',
    notApplicable: ({ vpp }) => (vpp ? undefined : 'The ICS declares no need for VPP.'),
    work: (declarations) => [programmingWork(declarations)],
  }),
];
