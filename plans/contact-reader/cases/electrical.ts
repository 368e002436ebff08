// Clause 8.
import type { Corner, SignalContact } from '../../../core/bench/contact-roles.ts';
import { describeRate, rateOf, type VoltageClass } from '../../../core/iso7816/parameters.ts';
import type { Instance, Measurement } from '../../../core/judging/measurement.ts';
import { rangeOf } from '../../../core/signal/two-level.ts';
import { formatValue } from '../../../core/units.ts';
import { contactCase } from '../../shared/contact/cases.ts';
import { exchangeWork, type Work } from '../../shared/contact/exchange.ts';
import { distinct } from '../../shared/contact/ics.ts';
import { CLASSES, EDGE_SECONDS, ICC_STOPPED, SIGNALS, SPIKE_SECONDS } from '../../shared/contact/limits.ts';
import type { Look, View } from '../../shared/contact/look.ts';
import { measured } from '../../shared/contact/quantities.ts';
import {
  capacitanceWork,
  currents,
  dutyCycles,
  edges,
  edgeTimes,
  levels,
  settled,
} from '../../shared/contact/signals.ts';
import { type ReaderDeclarations, ratesOf } from '../ics.ts';
import { firstProtocol, readerRun, scenarioRun, UPDATE } from '../scripts.ts';
import { ACTIVATION, DEACTIVATION, RST_EDGES } from '../sequence.ts';

const IDLE_SECONDS = 1;
const PROGRAMMING = { volts: 21, amperes: 0.05 };

function supply({ of, context }: View): Measurement[] {
  const [lowest, highest] = rangeOf(of('VCC').samples);
  return [measured('vcc.lowest', [{ value: lowest, context }]), measured('vcc.highest', [{ value: highest, context }])];
}

const SUPPLY: Look = {
  request: { moment: 'work', probes: ['VCC'], minSampleRateHz: 25e6, duration: 2e-3 },
  measure: supply,
  plot: { probes: ['VCC'], limits: ['vcc.lowest', 'vcc.highest'] },
};
const SUPPLY_AT_REST: Look = {
  request: { moment: 'clock stop', probes: ['VCC'], minSampleRateHz: 1e6, duration: 1e-3 },
  measure: supply,
};

const IO_LOOKS: Look[] = [
  {
    request: { moment: 'reader character', probes: ['I/O', 'VCC'], minSampleRateHz: 25e6, duration: 50e-6 },
    measure: (view) => [...levels(view, 'I/O'), ...edges(view, 'I/O')],
    plot: { probes: ['I/O'], limits: ['io.high', 'io.low'] },
  },
  {
    request: { moment: 'card character', probes: ['I/O', 'I/O current', 'VCC'], minSampleRateHz: 5e6, duration: 50e-6 },
    measure(view) {
      const [high, low] = currents(view, 'I/O');
      // The pull-up's current must not pass for small because the probe is the wrong way round.
      return [
        { ...high, use: 'information' },
        { ...low, instances: low.instances.map((each) => ({ ...each, value: Math.abs(each.value) })) },
      ];
    },
  },
];

function clockLook(rate: number): Look {
  return {
    request: { moment: 'work', probes: ['CLK', 'VCC'], minSampleRateHz: 1e9, duration: 20e-6 },
    measure(view) {
      const cycles = dutyCycles(view);
      const seconds = (cycles.at(-1)?.end ?? Number.NaN) - (cycles[0]?.start ?? 0);
      const hz = cycles.length / seconds;
      const shares = (rising: boolean): Instance[] =>
        edgeTimes(view, 'CLK', rising).map(({ value, start, resolution = 0 }) => ({
          value: value * hz,
          start,
          resolution: resolution * hz,
        }));
      const resolution = (hz * view.of('CLK').sampleInterval) / seconds;
      return [
        ...levels(view, 'CLK'),
        measured('clk.riseShare', shares(true)),
        measured('clk.fallShare', shares(false)),
        measured('clk.dutyCycle', cycles),
        measured('clk.frequency', [{ value: hz, resolution, context: { fmax: rateOf(rate).maxClockHz! } }]),
      ];
    },
    plot: { probes: ['CLK'], limits: ['clk.high', 'clk.low'], seconds: 1.2e-6, around: 'clk.dutyCycle' },
  };
}

interface Setting {
  key: string;
  label?: string;
  corner?: Omit<Corner, 'voltageClass'>;
  looks: readonly Look[];
  rate?: number;
  idle?: number;
}

/** Runs the Test Scenario at each setting of each class, from the lowest voltage up. */
export function inEachClass(
  declarations: ReaderDeclarations,
  settings: (voltageClass: VoltageClass) => Setting[],
): Work[] {
  return distinct(declarations.voltageClasses)
    .toReversed()
    .flatMap((voltageClass) =>
      settings(voltageClass).map(({ key, label, corner, looks, rate, idle }) => {
        const title = `The Test Scenario${rate ? ` at ${describeRate(rate)}` : ''}${idle ? ', then a clock stop' : ''}`;
        return exchangeWork({
          key: `${voltageClass}-${key}`,
          label: [`Class ${voltageClass}`, label].filter(Boolean).join(', '),
          device: 'reader',
          corner: { voltageClass, ...corner },
          abilities: corner ? ['corners'] : [],
          looks,
          runs: [
            scenarioRun(declarations, {
              key: 'line',
              title,
              protocol: firstProtocol(declarations),
              voltageClass,
              atr: { rate },
              idle,
            }),
          ],
        });
      }),
    );
}

/** The declared TA1 with the lowest FI, and that with the highest FI and the lowest DI. */
function extremeRates(declarations: ReaderDeclarations): [lowest: number, highest: number] {
  const rates = ratesOf(declarations);
  const [highest] = rates.toSorted((a, b) => rateOf(b).f! - rateOf(a).f! || rateOf(a).d! - rateOf(b).d!);
  return [rates[0]!, highest!];
}

/** The greatest currents with the greatest ICC, then the least with none. */
function loads(
  voltageClass: VoltageClass,
  contact: SignalContact,
): { key: string; label: string; corner: Omit<Corner, 'voltageClass'> }[] {
  const { highAmperes, lowAmperes } = SIGNALS[contact];
  return [1, 0].map((end) => ({
    key: end ? 'greatest' : 'least',
    label: end ? 'greatest currents' : 'least currents, no ICC',
    corner: {
      iccAmperes: end * CLASSES[voltageClass].icc,
      signal: { contact, highAmperes: highAmperes[end], lowAmperes: lowAmperes[end] },
    },
  }));
}

function ioSettings(voltageClass: VoltageClass): Setting[] {
  const { icc, vcc } = CLASSES[voltageClass];
  const { high, low } = SIGNALS['I/O'];
  const [greatest, least] = loads(voltageClass, 'I/O').map(({ corner }) => corner.signal!);
  const slowLow = { ...least!, lowVolts: 0, edgeSeconds: EDGE_SECONDS };
  return [
    {
      key: 'greatest',
      label: 'greatest currents',
      corner: { iccAmperes: icc, signal: { ...greatest!, highVolts: high * vcc[1], lowVolts: low * vcc[0] } },
    },
    {
      key: 'least',
      label: 'least currents',
      corner: { iccAmperes: icc, signal: { ...slowLow, highVolts: high * vcc[1] } },
    },
    { key: 'unloaded', label: 'least currents, no ICC', corner: { iccAmperes: 0, signal: slowLow } },
  ].map((setting) => ({ ...setting, looks: IO_LOOKS }));
}

function programmingWork(): Work {
  const look: Look = {
    request: { moment: 'programming', probes: ['VPP', 'VCC'], minSampleRateHz: 1e6, duration: 2e-3 },
    measure: (view) => [
      measured(
        'vpp.programming',
        settled(view, 'VPP', true).map((each) => ({ ...each, context: { asked: PROGRAMMING.volts } })),
      ),
      measured('vpp.pause', settled(view, 'VPP', false)),
      measured(
        'vpp.edge',
        [true, false].flatMap((rising) => edgeTimes(view, 'VPP', rising)),
      ),
    ],
    plot: { probes: ['VPP'], limits: ['vpp.programming'] },
  };
  const run = readerRun({
    key: 'line',
    title: 'A write with the programming state',
    protocol: 0,
    voltageClass: 'A',
    atr: { programming: PROGRAMMING },
    job: { commands: [UPDATE] },
    *script(card) {
      yield* card.answerReset();
      yield* card.receive(UPDATE, 1);
      yield* card.answer(UPDATE, { delayEtu: 100 });
    },
  });
  const corner: Corner = { voltageClass: 'A', ippAmperes: PROGRAMMING.amperes };
  return exchangeWork({
    key: 'vpp',
    label: 'P = 21 V, IPP = 50 mA',
    device: 'reader',
    corner,
    abilities: ['steering', 'corners'],
    looks: [look],
    runs: [run],
  });
}

export const ELECTRICAL = [
  contactCase<ReaderDeclarations>({
    id: '8.1',
    title: 'Activation of contacts',
    description:
      'In each class, the reader must power VCC, put I/O into reception, start CLK and raise RST, in that order and at least 20 ns apart.',
    base: '5.2, 5.3.1 and 5.3.2',
    faults: ['clock-before-supply'],
    work: (declarations) => inEachClass(declarations, () => [{ key: 'activation', looks: [ACTIVATION] }]),
  }),
  contactCase<ReaderDeclarations>({
    id: '8.2',
    title: 'VCC contact',
    description:
      'VCC must stay within its class’s range without load and with the greatest, under current spikes, and during a clock stop.',
    base: '4.3.2',
    faults: ['weak-supply', 'no-decoupling'],
    work: (declarations) =>
      inEachClass(declarations, (voltageClass) =>
        extremeRates(declarations).map((rate, loaded) => {
          const { icc, spike } = CLASSES[voltageClass];
          const { clockStop } = declarations;
          return {
            key: loaded ? 'loaded' : 'unloaded',
            label: `ICC ${formatValue(loaded * icc, 'A')}, Fi = ${rateOf(rate).f}`,
            corner: {
              iccAmperes: loaded * icc,
              iccStoppedAmperes: ICC_STOPPED,
              spikes: { amperes: spike, seconds: SPIKE_SECONDS },
            },
            looks: clockStop ? [SUPPLY, SUPPLY_AT_REST] : [SUPPLY],
            rate,
            idle: clockStop ? IDLE_SECONDS : undefined,
          };
        }),
      ),
  }),
  contactCase<ReaderDeclarations>({
    id: '8.3',
    title: 'I/O contact',
    description:
      'At the corners of each class, the levels and edges that the reader sends, and the current that it drives into a sending card, are measured.',
    base: '4.3.3',
    faults: ['weak-io', 'ringing-io'],
    work: (declarations) => [capacitanceWork('I/O'), ...inEachClass(declarations, ioSettings)],
  }),
  contactCase<ReaderDeclarations>({
    id: '8.4',
    title: 'CLK contact',
    description:
      'At two loads in each class, the levels, the edges, the frequency and the duty cycle of every captured cycle are measured.',
    base: '4.3.4',
    faults: ['lopsided-clock', 'clock-glitch', 'slow-clock-edges'],
    work(declarations) {
      const [, rate] = extremeRates(declarations);
      return inEachClass(declarations, (voltageClass) =>
        loads(voltageClass, 'CLK').map((load) => ({ ...load, rate, looks: [clockLook(rate)] })),
      );
    },
  }),
  contactCase<ReaderDeclarations>({
    id: '8.5',
    title: 'RST contact',
    description: 'At two loads in each class, the levels and edges of RST are measured.',
    base: '4.3.5',
    faults: ['slow-reset-edges', 'weak-reset'],
    work: (declarations) =>
      inEachClass(declarations, (voltageClass) =>
        loads(voltageClass, 'RST').map((load) => ({ ...load, looks: RST_EDGES })),
      ),
  }),
  contactCase<ReaderDeclarations>({
    id: '8.6',
    title: 'VPP contact',
    description:
      'The emulator asks for the programming state and draws the greatest current. VPP is measured in both states.',
    base: '4.3.6',
    faults: ['low-vpp'],
    example: 'contact-reader-vpp.ics.json',
    notApplicable: ({ vpp }) => (vpp ? undefined : 'The ICS declares no supply of VPP.'),
    work: () => [programmingWork()],
  }),
  contactCase<ReaderDeclarations>({
    id: '8.7',
    title: 'Deactivation of the contacts',
    description:
      'In each class, the reader must lower RST, stop CLK, lower I/O and switch VCC off, in that order and at least 20 ns apart.',
    base: '5.4',
    faults: ['supply-off-first'],
    work: (declarations) => inEachClass(declarations, () => [{ key: 'deactivation', looks: [DEACTIVATION] }]),
  }),
];
