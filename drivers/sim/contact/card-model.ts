import type { SignalContact } from '../../../core/bench/contact-roles.ts';
import type { Faults } from '../fault.ts';
import { SOUND_UART, type UartModel } from './uart.ts';

export interface ContactCardModel extends UartModel {
  /** The contact whose minimum area is partly bare, and the two that are joined. */
  bareContact?: string;
  joinedContacts: readonly string[];
  surfaceOhms: number;
  /** Of the contacts above the card's surface. */
  heightMm: number;
  esdDestroysVolts: number;
  cracksUnderWheels: boolean;

  /** At 5 V. The draw falls with the supply. */
  iccAmperes: number;
  iccStoppedAmperes: number;
  spike: { amperes: number; seconds: number };
  ippAmperes: number;
  /** Of the nominal supply. Below it, the chip does not start. */
  leastSupplyShare: number;
  leastDutyCycle: number;
  /** Of VCC. */
  resetThreshold: number;
  inputOhms: Record<SignalContact, number>;
  capacitancePf: number;
  /** Of the transistor that pulls I/O low. */
  outputOhms: number;
  outputEdgeSeconds: number;

  mute: boolean;
  atrDelayClocks: number;
  wrongCheckByte: boolean;
  repeatsInAtr: boolean;
  answersWarmReset: boolean;
  answersAnyClass: boolean;
  /** Seconds for each command. */
  workSeconds: number;
  asksForTime: 'when needed' | 'never' | 'for ever';
  /** The share of CWT that it waits for a character. */
  patience: number;
  blockGuardEtu: number;
  checksEdc: boolean;
  checksSequence: boolean;
  retransmits: boolean;
  resynchResetsNumbers: boolean;
  echoesIfs: boolean;
  knowsAbort: boolean;
}

export const SOUND_CONTACT_CARD: ContactCardModel = {
  ...SOUND_UART,
  mostRefusals: 8,
  mostParityErrors: 8,
  joinedContacts: [],
  surfaceOhms: 0.085,
  heightMm: 0.02,
  esdDestroysVolts: 6000,
  cracksUnderWheels: false,
  iccAmperes: 0.012,
  iccStoppedAmperes: 80e-6,
  spike: { amperes: 0.055, seconds: 200e-9 },
  ippAmperes: 0.018,
  leastSupplyShare: 0.85,
  leastDutyCycle: 0.3,
  resetThreshold: 0.6,
  inputOhms: { 'I/O': 1e6, CLK: 1e6, RST: 500e3 },
  capacitancePf: 9,
  outputOhms: 120,
  outputEdgeSeconds: 400e-9,
  mute: false,
  atrDelayClocks: 6000,
  wrongCheckByte: false,
  repeatsInAtr: true,
  answersWarmReset: true,
  answersAnyClass: false,
  workSeconds: 0.18,
  asksForTime: 'when needed',
  patience: 1.1,
  blockGuardEtu: 24,
  checksEdc: true,
  checksSequence: true,
  retransmits: true,
  resynchResetsNumbers: true,
  echoesIfs: true,
  knowsAbort: true,
};

const fault = (description: string, changes: Partial<ContactCardModel>): Faults<ContactCardModel>[string] => ({
  description,
  changes,
});
const leaking = (contact: SignalContact, ohms: number): Partial<ContactCardModel> => ({
  inputOhms: { ...SOUND_CONTACT_CARD.inputOhms, [contact]: ohms },
});

export const CONTACT_CARD_FAULTS: Faults<ContactCardModel> = {
  'shifted-module': fault('The module leaves part of C3 bare', { bareContact: 'C3' }),
  'bridged-contacts': fault('A sliver of metal joins C6 and C7', { joinedContacts: ['C6', 'C7'] }),
  'esd-sensitive': fault('A discharge of 1 kV destroys it', { esdDestroysVolts: 1000 }),
  'tarnished-contacts': fault('Its contacts have 650 mΩ', { surfaceOhms: 0.65 }),
  'sunken-module': fault('Its contacts lie 0.14 mm deep', { heightMm: -0.14 }),
  'brittle-module': fault('The three wheels crack its chip', { cracksUnderWheels: true }),
  hungry: fault('It draws 70 mA at 5 V', { iccAmperes: 0.07 }),
  'restless-sleep': fault('It draws 2 mA with the clock stopped', { iccStoppedAmperes: 0.002 }),
  'long-spikes': fault('Its current spikes last 900 ns', { spike: { amperes: 0.08, seconds: 900e-9 } }),
  'brown-out': fault('It does not start at the lowest VCC', { leastSupplyShare: 0.95 }),
  'weak-output': fault('It cannot pull I/O low against 1 mA', { outputOhms: 900 }),
  'slow-output': fault('Its edges on I/O take 1.4 µs', { outputEdgeSeconds: 1.4e-6 }),
  'leaky-clk': fault('CLK has 20 kΩ to ground', leaking('CLK', 20e3)),
  'fussy-duty-cycle': fault('It needs a clock that is 45 % high', { leastDutyCycle: 0.45 }),
  'leaky-rst': fault('RST has 15 kΩ to ground', leaking('RST', 15e3)),
  'high-reset-threshold': fault('RST must reach 90 % of VCC', { resetThreshold: 0.9 }),
  'hungry-vpp': fault('It draws 65 mA from VPP', { ippAmperes: 0.065 }),
  mute: fault('It never answers', { mute: true }),
  'late-atr': fault('Its ATR starts after 45 000 clock cycles', { atrDelayClocks: 45_000 }),
  'wrong-tck': fault('Its ATR has a wrong check byte', { wrongCheckByte: true }),
  'no-repetition-in-atr': fault('It ignores the error signal during its ATR', { repeatsInAtr: false }),
  'no-warm-reset': fault('It stays mute after a warm reset', { answersWarmReset: false }),
  'answers-any-class': fault('It answers in classes that it does not support', { answersAnyClass: true }),
  'skewed-t0': fault('Its edges are 0.26 etu late in T=0', { skewEtu: [0.26, 0.02] }),
  'overdue-answer': fault('It works for 2 s without asking for time', { workSeconds: 2, asksForTime: 'never' }),
  'endless-waiting': fault('It never stops asking for time', { asksForTime: 'for ever' }),
  'hasty-repetition': fault('It repeats a character after 12.5 etu', { repeatEtu: 12.5 }),
  'late-error-test': fault('It looks for the error signal after 11.5 etu', { errorTestEtu: 11.5 }),
  'early-sampling-t0': fault('It samples at the start of each bit in T=0', { samplePointEtu: [0.1, 0.5] }),
  'long-error-signal': fault('Its error signal lasts 2.4 etu', { errorSignal: { afterEtu: 10.5, lengthEtu: 2.4 } }),
  'skewed-t1': fault('Its edges are 0.26 etu early in T=1', { skewEtu: [0.02, -0.26] }),
  'late-sampling-t1': fault('It samples at the end of each bit in T=1', { samplePointEtu: [0.5, 0.9] }),
  'short-cwt': fault('It waits for only 80 % of CWT', { patience: 0.8 }),
  'no-cwt': fault('It waits for the rest of a block for ever', { patience: Infinity }),
  'short-bgt': fault('It rejects a block after 16 etu', { blockGuardEtu: 16 }),
  'ignores-edc': fault('It does not check the EDC', { checksEdc: false }),
  'ignores-sequence': fault('It does not check N(S)', { checksSequence: false }),
  'no-retransmission': fault('It does not repeat an I-block', { retransmits: false }),
  'resynch-keeps-numbers': fault('It keeps its sequence numbers after RESYNCH', { resynchResetsNumbers: false }),
  'wrong-ifs-echo': fault('It answers every IFS request with 32', { echoesIfs: false }),
  'no-abort': fault('It does not know S(ABORT request)', { knowsAbort: false }),
};
