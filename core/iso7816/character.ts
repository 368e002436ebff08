// A character on I/O: a start bit, eight data bits and a parity bit (ISO/IEC 7816-3:2006, 7).
import type { Convention } from './parameters.ts';

export const CHARACTER_BITS = 10;
/** When the sender repeats a character after an error signal: etu after the start edge. */
export const REPEAT_ETU = 13;

export interface ErrorSignal {
  /** From the character's start edge. */
  afterEtu: number;
  lengthEtu: number;
}

export const NOMINAL_ERROR_SIGNAL: ErrorSignal = { afterEtu: 10.5, lengthEtu: 1.5 };

export interface Character {
  /** Seconds, at the start edge. */
  start: number;
  /** The same in cycles of CLK, where a recording has counted them. */
  startClocks?: number;
  byte: number;
  badParity?: boolean;
  /** How far its worst edge lies from a whole number of etu. Late is positive. Absent where it was not measured. */
  skewEtu?: number;
  /** The receiver refused it. */
  errorSignal?: ErrorSignal;
}

function parityOf(bits: readonly boolean[]): boolean {
  return bits.filter(Boolean).length % 2 === 1;
}

/** The state of I/O during each of the ten bits. True is high. */
export function levelsOf(byte: number, convention: Convention, badParity = false): boolean[] {
  const isDirect = convention === 'direct';
  const bits = Array.from({ length: 8 }, (_, n) => ((byte >> (isDirect ? n : 7 - n)) & 1) === 1);
  return [false, ...[...bits, parityOf(bits) !== badParity].map((bit) => bit === isDirect)];
}

export function characterIn(levels: readonly boolean[], convention: Convention): { byte: number; badParity: boolean } {
  const isDirect = convention === 'direct';
  const bits = levels.slice(1, CHARACTER_BITS).map((level) => level === isDirect);
  const byte = bits.slice(0, 8).reduce((sum, bit, n) => sum | (Number(bit) << (isDirect ? n : 7 - n)), 0);
  return { byte, badParity: parityOf(bits) };
}

/** What a UART of one convention makes of a byte of the other. */
export function inOtherConvention(byte: number): number {
  return characterIn(levelsOf(byte, 'inverse'), 'direct').byte;
}

/** Whether I/O is high, so many etu after the start edge. */
export function isHighAt(character: Character, convention: Convention): (etu: number) => boolean {
  const { byte, badParity, skewEtu = 0, errorSignal } = character;
  const levels = levelsOf(byte, convention, badParity);
  return (etu) => {
    if (errorSignal && etu >= errorSignal.afterEtu && etu < errorSignal.afterEtu + errorSignal.lengthEtu) return false;
    return etu < 0 || (levels[Math.max(0, Math.floor(etu - skewEtu))] ?? true);
  };
}
