// Characters in the edges of I/O. Lengths are in ticks: cycles of CLK, or seconds.
import type { Switching } from '../../signal/two-level.ts';
import { TS } from '../atr.ts';
import { CHARACTER_BITS, type Character, characterIn } from '../character.ts';
import type { Convention } from '../parameters.ts';

/** TS is known by its shape, so its edges must be near their places. */
const MOST_TS_SKEW_ETU = 0.35;
/** After this, a falling edge is no longer part of the character. */
const LAST_FALL_ETU = 9.5;

export interface IoLine extends Switching {
  /** The place of each edge. */
  ticks: Float64Array;
}

export function firstFallOf({ startsHigh }: Switching): number {
  return startsHigh ? 0 : 1;
}

/** The character that starts at a falling edge, and the next falling edge after it. */
export function characterAt(
  line: IoLine,
  edge: number,
  etu: number,
  convention: Convention,
): { character: Character; next: number } {
  const at = (index: number): number => ((line.ticks[index] ?? Infinity) - line.ticks[edge]!) / etu;
  let next = edge + 2;
  while (at(next) < LAST_FALL_ETU) next += 2;
  const levels: boolean[] = [];
  for (let bit = 0, passed = edge; bit < CHARACTER_BITS; bit++) {
    while (at(passed + 1) <= bit + 0.5) passed++;
    levels.push((passed - edge) % 2 === 1);
  }
  let skewEtu = 0;
  for (let index = edge + 1; index < next && at(index) < CHARACTER_BITS + 0.5; index++) {
    const skew = at(index) - Math.round(at(index));
    if (Math.abs(skew) > Math.abs(skewEtu)) skewEtu = skew;
  }
  const { byte, badParity } = characterIn(levels, convention);
  return { character: { start: line.edges[edge]!, byte, skewEtu, ...(badParity && { badParity }) }, next };
}

const CONVENTIONS = ['direct', 'inverse'] as const;
const EDGES_OF_TS: Record<Convention, number> = { direct: 6, inverse: 4 };

/** The convention, if TS starts at this falling edge. */
export function tsAt(line: IoLine, edge: number, etu: number): Convention | undefined {
  return CONVENTIONS.find((convention) => {
    const { character, next } = characterAt(line, edge, etu, convention);
    const isClean = !character.badParity && Math.abs(character.skewEtu!) < MOST_TS_SKEW_ETU;
    return isClean && character.byte === TS[convention] && next - edge === EDGES_OF_TS[convention];
  });
}

/** Initial etus of clocks from 20 MHz down to 100 kHz. */
const ETU_RANGE = [15e-6, 4e-3] as const;
const QUIET_ETU = 20;

/** The first TS that no character comes shortly before, with its etu in seconds. */
export function firstTs(io: Switching): { edge: number; etu: number } | undefined {
  const line = { ...io, ticks: io.edges };
  const { edges } = io;
  for (let edge = firstFallOf(io); edge + 3 < edges.length; edge += 2) {
    for (const convention of CONVENTIONS) {
      // Its first and its last rise are 8 etu apart, however late both come.
      const etu = (edges[edge + EDGES_OF_TS[convention] - 1]! - edges[edge + 1]!) / 8;
      if (!(etu >= ETU_RANGE[0] && etu <= ETU_RANGE[1])) continue;
      const [fall = -Infinity, rise = 0] = [edges[edge - 2], edges[edge - 1]];
      const isQuiet = edges[edge]! - fall > QUIET_ETU * etu || rise - fall < 0.1 * etu;
      if (isQuiet && tsAt(line, edge, etu) === convention) return { edge, etu };
    }
  }
  return undefined;
}
