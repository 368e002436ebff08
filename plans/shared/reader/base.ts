// What ISO/IEC 10373-6 asks of any reader, for the plans that take it over whole.
import { z } from 'zod';
import type { Fixture, Position } from '../../../core/fixture/fixture.ts';
import type { Limit } from '../../../core/judging/limit.ts';
import type { CaseDescription } from '../../../core/plan/plan.ts';
import { ISO_10373_6, ISO_14443_2_2016 } from '../../limit-sets/standards.ts';
import { baseLimitsOf } from '../base-limits.ts';
import { anyRates, apdu, ascending, plainHex } from '../ics-fields.ts';
import { limitsNamed, OURS, within, withinShare } from '../limit-on.ts';
import { LOAD_VOLTAGE, MODULATION, RESONANCE } from '../reference-picc.ts';
import { bitRateB, cidHandling, frameSizeB, pps, ratsAndAts } from './activation.ts';
import { collisions } from './collisions.ts';
import { errorRecovery, waitingTimeExtension } from './data-exchange.ts';
import { voltageAt } from './field-strength.ts';
import { bitBoundaries, extraGuardTime, sofAndEof } from './framing.ts';
import { WAIT_LIMITS } from './limits.ts';
import type { ReaderProfile, ReaderTest } from './reader-test.ts';
import { WEAKEST_RECEIVED } from './rf-tests.ts';
import * as timing from './timing.ts';

const SMALLEST_FRAME_DIGITS = 24;
const shortApdu = apdu.refine(
  (typed) => typed.replace(/[^\da-f]/gi, '').length <= SMALLEST_FRAME_DIGITS,
  'At most 12 bytes, to fit the smallest frame.',
);

/** For a plan's ICS to spread. */
export const READER_FIELDS = {
  bitRates: anyRates.meta({ title: 'Bit rates' }),
  firstCommand: shortApdu
    .default('00A4040000')
    .meta({ title: 'First command', description: 'An APDU that it can be made to send to a card' }),
  secondCommand: shortApdu.default('0084000008').meta({ title: 'Second command' }),
  chains: z.boolean().default(true).meta({ title: 'It can be made to send a command of 260 bytes' }),
};

export type ReaderFields = z.output<z.ZodObject<typeof READER_FIELDS>>;

export function readerProfile({ bitRates, firstCommand, secondCommand, chains }: ReaderFields): ReaderProfile {
  const commands = [plainHex(firstCommand), plainHex(secondCommand)] as const;
  return { bitRates: ascending(bitRates), commands, chains, triesMargins: false };
}

const REFERENCE_PICC: Fixture['probe'] = { name: 'Reference PICC', widthMm: 54, lengthMm: 85.6 };

/** For a reader whose own size is not declared: a plate that lies under all positions. */
export function fixtureAround(positions: Position[], caption: string): Fixture {
  const reach = (axis: 'xMm' | 'yMm'): number => 2 * Math.max(0, ...positions.map((each) => Math.abs(each[axis])));
  const size = { widthMm: reach('xMm') + REFERENCE_PICC.widthMm, lengthMm: reach('yMm') + REFERENCE_PICC.lengthMm };
  return { fields: [{ label: '', centreXMm: 0, ...size, tiltDeg: 0 }], probe: REFERENCE_PICC, positions, caption };
}

/** What the simulated reader is built on, wherever it will be probed. */
export const SIMULATED_PLATE: Fixture = {
  fields: [{ label: '', centreXMm: 0, widthMm: 110, lengthMm: 140, tiltDeg: 0 }],
  probe: REFERENCE_PICC,
  positions: [],
};

const PROTOCOL: readonly (readonly [id: string, clause: string, ReaderTest])[] = [
  ['FDT', 'H.2.1', timing.frameDelayToReader],
  ['FDT-WINDOW', '', timing.frameDelayToCard],
  ['GUARD', 'H.2.2', timing.requestGuardTime],
  ['COLLISIONS', 'H.2.3, H.2.4', collisions],
  ['RATS', 'H.2.5, H.2.7, H.2.8', ratsAndAts],
  ['PPS', 'H.2.6', pps],
  ['CID-A', 'H.2.9', cidHandling('A')],
  ['BITS', 'H.3.1', bitBoundaries],
  ['SOF-EOF', 'H.3.1', sofAndEof],
  ['EGT', 'H.3.1', extraGuardTime],
  ['TR0-TR1', '', timing.timingBeforeCardFrame],
  ['TR2', 'H.3.1', timing.timingBeforeReaderFrame],
  ['FRAME-B', 'H.3.2', frameSizeB],
  ['CID-B', 'H.3.3', cidHandling('B')],
  ['POLLING', 'H.4.1', timing.pollingLoop],
  ['WTX', 'H.4.2', waitingTimeExtension],
  ['RECOVERY', 'H.4.3', errorRecovery],
  ['RATES-B', 'I.2', bitRateB],
];

/** The text of Annex H was not at hand, so each is `reconstructed`. */
export const READER_PROTOCOL_TESTS: readonly { id: string; clause: string; test: ReaderTest }[] = PROTOCOL.map(
  ([id, clause, test]) => ({
    id: `PCD.${id}`,
    clause: clause ? `${ISO_10373_6}, ${clause}` : 'ISO/IEC 14443-3, a card’s timing',
    test: { ...test, basis: 'reconstructed' },
  }),
);

/** The base tests that cardbench has no procedure for. */
export const READER_TESTS_OF_THE_LAB = {
  alternatingField: {
    id: 'PCD.ALTERNATING',
    title: 'Alternating magnetic field',
    description: 'Nowhere that a card can reach may the field be stronger than a card has to withstand.',
  },
  emdImmunity: {
    id: 'PCD.EMD',
    title: 'EMD immunity',
    description: 'The reader must not take a card’s electromagnetic disturbance for an answer.',
  },
  emdRecovery: {
    id: 'PCD.EMD-RECOVERY',
    title: 'EMD recovery',
    description: 'The reader must receive an answer that follows electromagnetic disturbance.',
  },
} satisfies Record<string, Pick<CaseDescription, 'id' | 'title' | 'description'>>;

const limitOn = limitsNamed('reader');
const FIELD = { standard: ISO_14443_2_2016, clause: '6.2', status: 'confirmed' } as const;
const RECEPTION = { standard: ISO_14443_2_2016, clause: '8.2.2 and 9.2.2', status: 'recalled' } as const;
const SMALL_CLASS_VOLTS = 12.5e-3;
const AT_ONE_A_PER_M = 20e-3;

export const BASE_READER_LIMITS: readonly Limit[] = [
  limitOn(voltageAt('Hmin'), { min: { of: 'nominal' } }, FIELD),
  limitOn(voltageAt('Hmax'), { max: { of: 'nominal' } }, FIELD),
  {
    ...limitOn(WEAKEST_RECEIVED, { max: SMALL_CLASS_VOLTS }, RECEPTION),
    id: `reader.${WEAKEST_RECEIVED.name}.2-3`,
    when: { piccClass: [2, 3], field: { atMost: 2.56 } },
  },
  limitOn(WEAKEST_RECEIVED, { max: { of: 'H^-0.5', times: AT_ONE_A_PER_M } }, RECEPTION),
  limitOn(RESONANCE, withinShare(0.02), OURS),
  limitOn(LOAD_VOLTAGE, within(0.05), OURS),
  limitOn(MODULATION, withinShare(0.02), OURS),
  ...WAIT_LIMITS,
  ...baseLimitsOf('pcd'),
];

export const BASE_READER_READINGS: readonly string[] = [
  'The text of ISO/IEC 10373-6 was not at hand. The PCD cases follow the rules of ISO/IEC 14443 and summaries of its 2011 edition, whose clause numbers they cite. Each step of a scenario allows the reader 6 s.',
  'The tunings of the Reference PICCs (13.56, 15, 16.5 and 19 MHz), the 3 V of the Hmax test and the 4.5 V of Reference PICC 2 are recalled, not checked against the standard. Load modulation reception is tried just below its limit, and the reader’s threshold is not searched for.',
];
