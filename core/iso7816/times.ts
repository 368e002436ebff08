import type { Atr } from './atr.ts';
import { clocksPerEtuOf, INITIAL_CLOCKS_PER_ETU, INITIAL_WAIT_ETU, rateOf } from './parameters.ts';

/** Delays between start edges, in etu. */
export interface Times {
  /** The least before a character of each end. */
  guard: { reader: number; card: number };
  /** The most within a frame: WT or CWT. */
  characterWait: number;
  /** The most before the card's answer: WT or BWT. */
  answerWait: number;
}

/** `protocol` is undefined during the ATR and PPS. */
export function timesOf(atr: Atr | undefined, protocol: number | undefined, clocksPerEtu: number): Times {
  const least = protocol === 1 ? 11 : 12;
  const { extraGuard = 0, hasGlobalBytes, rate = 0 } = atr ?? {};
  // With T=15, N counts in the etu of TA1, whichever is in force.
  const unit = hasGlobalBytes ? clocksPerEtuOf(rate) / clocksPerEtu : 1;
  const guard = { reader: extraGuard === 255 ? least : 12 + unit * extraGuard, card: least };
  if (!atr || protocol === undefined) return { guard, characterWait: INITIAL_WAIT_ETU, answerWait: INITIAL_WAIT_ETU };
  if (protocol === 1) {
    const answerWait = 11 + (2 ** atr.bwi * 960 * INITIAL_CLOCKS_PER_ETU) / clocksPerEtu;
    return { guard, characterWait: 11 + 2 ** atr.cwi, answerWait };
  }
  const wait = (960 * (atr.wi || 10) * (rateOf(rate).f ?? INITIAL_CLOCKS_PER_ETU)) / clocksPerEtu;
  return { guard, characterWait: wait, answerWait: wait };
}
