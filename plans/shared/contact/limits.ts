// The limits of ISO/IEC 7816, to which ISO/IEC 10373-3 refers. No copy of it was at hand: `confirmed` means that a
// public source quotes the figure, and most of the electrical ones are `recalled`.
import type { End } from '../../../core/iso7816/frame.ts';
import {
  ATR_WINDOW_CLOCKS,
  BLOCK_GUARD_ETU,
  RESET_CLOCKS,
  VOLTAGE_CLASSES,
  type VoltageClass,
} from '../../../core/iso7816/parameters.ts';
import { TIMINGS, type Timing } from '../../../core/iso7816/rules.ts';
import type { Bound, Limit, LimitStatus } from '../../../core/judging/limit.ts';
import { scenarioLimits } from '../scenario-procedure.ts';
import { type Quantity, unitOf } from './quantities.ts';

export const ISO_10373_3 = 'ISO/IEC 10373-3:2001';
export const ISO_7816_3 = 'ISO/IEC 7816-3:1997';
/** Class C came with this amendment. */
const AMENDED = 'ISO/IEC 7816-3:1997/Amd 1:2002';

/** The figures serve as limits for one end, and as the corners at which the other is tested. */
export const CLASSES = {
  A: { vcc: [4.5, 5.5], icc: 0.06, spike: 0.1, charge: 20e-9, ioLoad: 1e-3, accuracy: 0.05 },
  B: { vcc: [2.7, 3.3], icc: 0.05, spike: 0.05, charge: 10e-9, ioLoad: 1e-3, accuracy: 0.03 },
  C: { vcc: [1.62, 1.98], icc: 0.03, spike: 0.03, charge: 6e-9, ioLoad: 0.5e-3, accuracy: 0.03 },
} as const;
export const ICC_STOPPED = 0.5e-3;
export const SPIKE_SECONDS = 400e-9;
export const EDGE_SECONDS = 1e-6;
export const DUTY_CYCLE = [0.4, 0.6] as const;
export const INITIAL_CLOCK_HZ = [1e6, 5e6] as const;

/** Levels are shares of VCC. Currents are positive into the card. */
export const SIGNALS = {
  'I/O': {
    prefix: 'io',
    clause: '4.3.3',
    high: 0.7,
    low: 0.15,
    highAmperes: [-300e-6, 20e-6],
    lowAmperes: [-1e-3, 20e-6],
  },
  CLK: {
    prefix: 'clk',
    clause: '4.3.4',
    high: 0.7,
    low: 0.2,
    highAmperes: [-20e-6, 100e-6],
    lowAmperes: [-100e-6, 20e-6],
  },
  RST: {
    prefix: 'rst',
    clause: '4.3.5',
    high: 0.8,
    low: 0.12,
    highAmperes: [-20e-6, 150e-6],
    lowAmperes: [-200e-6, 20e-6],
  },
} as const;
/** In classes A and B, in place of a share. */
export const CLK_LOW_VOLTS = 0.5;

type Bounds = Pick<Limit, 'min' | 'max'>;
type Row = [quantity: Quantity, bounds: Bounds, voltageClass?: VoltageClass];

const between = ([min, max]: readonly [number, number]): Bounds => ({ min, max });
const ofVcc = (times: number, plus = 0): Bound => ({ of: 'vcc', times, plus });

export function cited(standard: string, clause: string, status: LimitStatus, rows: readonly Row[]): Limit[] {
  return rows.map(([quantity, bounds, voltageClass]) => ({
    id: ['contact', quantity, voltageClass ?? []].flat().join('.'),
    quantity,
    unit: unitOf(quantity),
    ...(voltageClass && { when: { voltageClass } }),
    ...bounds,
    standard: voltageClass === 'C' ? AMENDED : standard,
    clause,
    status,
  }));
}

function byClass(quantity: Quantity, bounds: (figures: (typeof CLASSES)[VoltageClass]) => Bounds): Row[] {
  return VOLTAGE_CLASSES.map((voltageClass) => [quantity, bounds(CLASSES[voltageClass]), voltageClass]);
}

function timingLimits(end: End): Limit[] {
  const waitingTime = { of: 'waitingTime' };
  const rows: [Timing, Bounds, clause: string][] = [
    end === 'card'
      ? ['atrDelay', between(ATR_WINDOW_CLOCKS), '5.3.2']
      : ['resetLow', { min: RESET_CLOCKS }, '5.3.2 and 5.3.3'],
    ['skew', { min: -0.2, max: 0.2 }, '6.3.2'],
    ['guard', { min: { of: 'guardTime' } }, '6.3.2 and 6.5.3'],
    ['characterWait', { max: waitingTime }, '6.3.2, 8.2 and 9.5.3.1'],
    ['answerWait', { max: waitingTime }, '8.2 and 9.5.3.2'],
    ['blockGuard', { min: BLOCK_GUARD_ETU }, '9.5.3.3'],
    ['errorSignalStart', { min: 10.3, max: 10.7 }, '6.3.3'],
    ['errorSignalLength', { min: 1, max: 2 }, '6.3.3'],
    ['repetition', { min: 12.8 }, '6.3.3'],
  ];
  return rows
    .filter(([timing]) => end === 'card' || timing !== 'answerWait')
    .map(([timing, bounds, clause]) => ({
      id: `contact.${end}.${timing}`,
      quantity: `${end}.${timing}`,
      unit: TIMINGS[timing].unit,
      ...bounds,
      standard: ISO_7816_3,
      clause,
      status: 'confirmed',
    }));
}

function outputLimits(contact: keyof typeof SIGNALS): Limit[] {
  const { prefix, clause, high, low } = SIGNALS[contact];
  const ofClock: Row[] = [
    ...byClass('clk.low', (figures) => ({ max: figures === CLASSES.C ? ofVcc(low) : CLK_LOW_VOLTS })),
    ['clk.riseShare', { max: 0.09 }],
    ['clk.fallShare', { max: 0.09 }],
    ['clk.dutyCycle', between(DUTY_CYCLE)],
    ['clk.frequency', { min: 1e6, max: { of: 'fmax' } }],
  ];
  const ofOthers: Row[] = [
    [`${prefix}.low`, { max: ofVcc(low) }],
    [`${prefix}.rise`, { max: EDGE_SECONDS }],
    [`${prefix}.fall`, { max: EDGE_SECONDS }],
  ];
  return cited(ISO_7816_3, clause, 'recalled', [
    [`${prefix}.high`, { min: ofVcc(high) }],
    [`${prefix}.highest`, { max: ofVcc(1, 0.3) }],
    [`${prefix}.lowest`, { min: -0.3 }],
    ...(contact === 'CLK' ? ofClock : ofOthers),
  ]);
}

function inputLimits(contact: keyof typeof SIGNALS): Limit[] {
  const { prefix, clause, highAmperes, lowAmperes } = SIGNALS[contact];
  return cited(ISO_7816_3, clause, 'recalled', [
    [`${prefix}.highCurrent`, between(highAmperes)],
    [`${prefix}.lowCurrent`, between(lowAmperes)],
    [`${prefix}.capacitance`, { max: 30 }],
  ]);
}

const PROTOCOL_LIMITS = scenarioLimits(ISO_7816_3, '6 to 9');
const TEST_SCENARIO_LIMITS = cited(ISO_10373_3, '4.6.4', 'confirmed', [['scenario.duration', { min: 1 }]]);
const AS_SET = { min: { of: 'lowest' }, max: { of: 'highest' } };

/** What a recording of the line is judged by. */
export const LINE_LIMITS: readonly Limit[] = [...PROTOCOL_LIMITS, ...timingLimits('card'), ...timingLimits('reader')];

export const CONTACT_CARD_LIMITS: readonly Limit[] = [
  ...cited('ISO/IEC 7816-2:1999', '3 and 4', 'confirmed', [
    ['contacts.uncovered', { max: 0 }],
    ['contacts.joined', { max: 0 }],
  ]),
  ...cited('ISO/IEC 7816-1:1998', '4.2.8', 'recalled', [['esd.withstood', { min: 2000 }]]),
  ...cited('ISO/IEC 7816-1:1998', '4.2.3', 'recalled', [
    ['contacts.highest', { max: 0.05 }],
    ['contacts.lowest', { min: -0.1 }],
  ]),
  ...cited(ISO_10373_3, '5.3.4', 'confirmed', [['contacts.resistance', { max: 0.5 }]]),
  ...cited(ISO_10373_3, '4.6.4', 'confirmed', [
    ['function.before', { max: 0 }],
    ['function.failures', { max: 0 }],
  ]),
  ...cited(ISO_10373_3, '7.1.1', 'assumed', [['atr.mismatches', { max: 0 }]]),
  ...cited(ISO_10373_3, '4.3 and 4.6.2', 'confirmed', [
    ['corner.volts', AS_SET],
    ['corner.dutyCycle', AS_SET],
  ]),
  ...cited(ISO_7816_3, '4.3.2', 'recalled', [
    ...byClass('vcc.current', ({ icc }) => ({ max: icc })),
    ['vcc.stoppedCurrent', { max: ICC_STOPPED }],
    ...byClass('vcc.spikeRise', ({ spike }) => ({ max: spike })),
    ...byClass('vcc.spikeCharge', ({ charge }) => ({ max: charge })),
    ['vcc.spikeDuration', { max: SPIKE_SECONDS }],
  ]),
  ...outputLimits('I/O'),
  ...(['I/O', 'CLK', 'RST'] as const).flatMap(inputLimits),
  ...cited(ISO_7816_3, '4.3.6', 'recalled', [
    ['vpp.pauseCurrent', { max: 0.02 }],
    ['vpp.current', { max: { of: 'declared' } }],
  ]),
  ...TEST_SCENARIO_LIMITS,
  ...PROTOCOL_LIMITS,
  ...timingLimits('card'),
];

const STEPS = ['vccToIo', 'ioToClk', 'clkToRst', 'rstToClk', 'clkToIo', 'ioToVcc'] as const;

export const CONTACT_READER_LIMITS: readonly Limit[] = [
  ...cited(
    ISO_10373_3,
    '8.1.3 and 8.7.3',
    'confirmed',
    STEPS.map((step): Row => [`sequence.${step}`, { min: 20e-9 }]),
  ),
  ...cited(ISO_7816_3, '4.3.1', 'recalled', [['sequence.inactive', { max: 0.4 }]]),
  ...cited(ISO_7816_3, '4.3.2', 'confirmed', [
    ...byClass('vcc.lowest', ({ vcc }) => ({ min: vcc[0] })),
    ...byClass('vcc.highest', ({ vcc }) => ({ max: vcc[1] })),
  ]),
  ...(['I/O', 'CLK', 'RST'] as const).flatMap(outputLimits),
  ...cited(ISO_7816_3, '4.3.3', 'recalled', [
    ...byClass('io.lowCurrent', ({ ioLoad }) => ({ max: ioLoad })),
    ['io.capacitance', { max: 30 }],
  ]),
  ...cited(ISO_7816_3, '4.3.6', 'recalled', [
    ['vpp.pause', { min: ofVcc(0.95), max: ofVcc(1.05) }],
    ['vpp.programming', { min: { of: 'asked', times: 0.975 }, max: { of: 'asked', times: 1.025 } }],
    ['vpp.edge', { max: 200e-6 }],
  ]),
  ...cited(ISO_7816_3, '5.3.2 and 5.3.3', 'confirmed', [
    ['rst.lowClocks', { min: RESET_CLOCKS }],
    ['clk.initialFrequency', between(INITIAL_CLOCK_HZ)],
  ]),
  ...TEST_SCENARIO_LIMITS,
  ...PROTOCOL_LIMITS,
  ...timingLimits('reader'),
];
