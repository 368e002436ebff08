import type { SignalContact } from '../../../core/bench/contact-roles.ts';
import type { Faults } from '../fault.ts';
import { SOUND_UART, type UartModel } from './uart.ts';

/** Microseconds from the first step. */
export type Sequence = Record<'VCC' | SignalContact, number>;

export interface ContactReaderModel extends UartModel {
  clockHz: number;
  dutyCycle: number;
  /** One cycle in so many is half as long high as the others. */
  glitchEvery: number;
  supplyOhms: number;
  /** Against a spike. */
  transientOhms: number;
  outputOhms: Record<SignalContact, number>;
  edgeSeconds: Record<SignalContact, number>;
  /** Of VCC, on I/O. */
  overshoot: number;
  capacitancePf: number;
  /** Of what the ATR asks for. */
  vppShare: number;
  activationMicroseconds: Omit<Sequence, 'RST'>;
  deactivationMicroseconds: Sequence;
  coldResetClocks: number;
  warmResetClocks: number;
  atrWaitClocks: number;

  /** In T=0 and in T=1. */
  keepsExtraGuard: readonly [boolean, boolean];
  /** The shares of WT, BWT and CWT that it waits. */
  workPatience: number;
  blockPatience: number;
  characterPatience: number;
  blockGuardEtu: number;
  announcesIfsd: boolean;
  survivesCutBlock: boolean;
  mostRetries: number;
  retransmits: boolean;
  heedsIfs: boolean;
  knowsAbort: boolean;
  checksPcb: boolean;
}

export const SOUND_CONTACT_READER: ContactReaderModel = {
  ...SOUND_UART,
  clockHz: 4e6,
  dutyCycle: 0.5,
  glitchEvery: Infinity,
  supplyOhms: 1,
  transientOhms: 1.2,
  outputOhms: { 'I/O': 100, CLK: 100, RST: 200 },
  edgeSeconds: { 'I/O': 350e-9, CLK: 9e-9, RST: 100e-9 },
  overshoot: 0,
  capacitancePf: 14,
  vppShare: 1.004,
  activationMicroseconds: { VCC: 0, 'I/O': 12, CLK: 20 },
  deactivationMicroseconds: { RST: 0, CLK: 6, 'I/O': 12, VCC: 20 },
  coldResetClocks: 480,
  warmResetClocks: 480,
  atrWaitClocks: 42_000,
  keepsExtraGuard: [true, true],
  workPatience: 1.05,
  blockPatience: 1.05,
  characterPatience: 1.1,
  blockGuardEtu: 24,
  announcesIfsd: false,
  survivesCutBlock: true,
  mostRetries: 2,
  retransmits: true,
  heedsIfs: true,
  knowsAbort: true,
  checksPcb: true,
};

const fault = (description: string, changes: Partial<ContactReaderModel>): Faults<ContactReaderModel>[string] => ({
  description,
  changes,
});
const { outputOhms, edgeSeconds } = SOUND_CONTACT_READER;

export const CONTACT_READER_FAULTS: Faults<ContactReaderModel> = {
  'clock-before-supply': fault('It starts CLK before VCC', { activationMicroseconds: { CLK: 0, VCC: 8, 'I/O': 16 } }),
  'weak-supply': fault('Its supply has 10 Ω', { supplyOhms: 10 }),
  'no-decoupling': fault('VCC dips at each current spike', { transientOhms: 7 }),
  'weak-io': fault('It cannot pull I/O low against 1 mA', { outputOhms: { ...outputOhms, 'I/O': 900 } }),
  'ringing-io': fault('I/O overshoots by a fifth', { overshoot: 0.2 }),
  'lopsided-clock': fault('Its clock is 63 % high', { dutyCycle: 0.63 }),
  'clock-glitch': fault('One clock cycle in 50 has a short high time', { glitchEvery: 50 }),
  'slow-clock-edges': fault('Its clock edges take 30 ns', { edgeSeconds: { ...edgeSeconds, CLK: 30e-9 } }),
  'slow-reset-edges': fault('The edges of RST take 1.5 µs', { edgeSeconds: { ...edgeSeconds, RST: 1.5e-6 } }),
  'weak-reset': fault('RST is driven through 8 kΩ', { outputOhms: { ...outputOhms, RST: 8000 } }),
  'low-vpp': fault('VPP is 4 % low', { vppShare: 0.96 }),
  'supply-off-first': fault('It switches VCC off before it stops CLK', {
    deactivationMicroseconds: { RST: 0, VCC: 6, CLK: 14, 'I/O': 20 },
  }),
  'short-cold-reset': fault('It raises RST after 300 clock cycles', { coldResetClocks: 300 }),
  'short-atr-wait': fault('It waits only 30 000 clock cycles for the ATR', { atrWaitClocks: 30_000 }),
  'short-warm-reset': fault('Its warm reset lasts 200 clock cycles', { warmResetClocks: 200 }),
  'no-extra-guard-t0': fault('It ignores N in T=0', { keepsExtraGuard: [false, true] }),
  'skewed-t0': fault('Its edges are 0.26 etu late in T=0', { skewEtu: [0.26, 0.02] }),
  'gives-up-repeating': fault('It repeats a character only twice', { mostRefusals: 2 }),
  'repeats-for-ever': fault('It never stops repeating a character', { mostRefusals: Infinity }),
  'short-wt': fault('It waits for only 90 % of WT', { workPatience: 0.9 }),
  'bears-any-parity-errors': fault('It never rejects a card for parity errors', { mostParityErrors: Infinity }),
  'late-error-signal': fault('Its error signal starts after 10.9 etu', {
    errorSignal: { afterEtu: 10.9, lengthEtu: 1.2 },
  }),
  'no-extra-guard-t1': fault('It ignores N in T=1', { keepsExtraGuard: [true, false] }),
  'early-sampling-t1': fault('It samples at the start of each bit in T=1', { samplePointEtu: [0.5, 0.1] }),
  'short-bwt': fault('It waits for only 90 % of BWT', { blockPatience: 0.9 }),
  'short-cwt': fault('It waits for only 80 % of CWT', { characterPatience: 0.8 }),
  'drops-card-at-cwt': fault('It deactivates a card that exceeds CWT', { survivesCutBlock: false }),
  'short-bgt': fault('It sends a block after 16 etu', { blockGuardEtu: 16 }),
  'too-many-retries': fault('It asks five times for a block', { mostRetries: 5 }),
  'no-retransmission': fault('It does not repeat an I-block', { retransmits: false }),
  'ignores-ifsc': fault('It confirms a new IFSC, and keeps the old', { heedsIfs: false }),
  'no-abort': fault('It does not know S(ABORT request)', { knowsAbort: false }),
  'ignores-reserved-bits': fault('It ignores the reserved bits of the PCB', { checksPcb: false }),
};
