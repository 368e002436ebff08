// Type B framing, the same in both directions (ISO/IEC 14443-3, 7.1). It reads well beyond the limits on timing, so
// that a frame which breaks them can be measured.
import { endsInCrc } from '../crc.ts';
import type { Interval } from '../line-code.ts';
import { CUT_SHORT, type Framing, MOST_BYTES, type Reception } from './ticks.ts';

/** In etu. The bounds of the SOF are an octave apart, so that only one bit rate fits. */
export const SOF_LOW = { least: 7.4, most: 14.8 };
const LONGEST_LOW = 32;
const LONGEST_GUARD = 64;
const LONGEST_PLAUSIBLE_SOF_HIGH = 6;
/** A character of all zeros is low for 9 etu. */
const SHORTEST_EOF = 9.5;
const GLITCH = 0.35;
/** Edges at random would be 0.25 off. */
const MOST_OFF_GRID = 0.13;

export type NextLow = (until: number, longest: number) => Interval | undefined;

export type Characters = Pick<Reception, 'bytes' | 'certain' | 'damage' | 'end'> & { framing: Framing };

function byteOf(lows: readonly Interval[], etu: number): number | undefined {
  const origin = lows[0]!.start;
  let bits = 0x3ff;
  for (const { start, end } of lows) {
    const last = Math.round((end - origin) / etu);
    if (last > 9) return undefined;
    for (let bit = Math.round((start - origin) / etu); bit < last; bit++) bits &= ~(1 << bit);
  }
  return (bits >> 1) & 0xff;
}

/** The mean distance of the characters' edges from their bit grids, in etu. */
function offGrid({ characters }: Framing, etu: number): number {
  const places = characters.flatMap((lows) =>
    lows
      .flatMap(({ start, end }) => [start, end])
      .slice(1)
      .map((time) => (time - lows[0]!.start) / etu),
  );
  return places.reduce((sum, place) => sum + Math.abs(place - Math.round(place)), 0) / places.length;
}

/** Reads from an SOF that starts before `until`. `recordEnd` tells a frame that is cut short from one that breaks off. */
export function readCharacters(
  nextLow: NextLow,
  etu: number,
  until: number,
  recordEnd: number,
): Characters | undefined {
  const next = (before: number): Interval | undefined => {
    for (;;) {
      const low = nextLow(before, LONGEST_LOW * etu);
      if (!low || low.end - low.start > GLITCH * etu) return low;
    }
  };
  const sof = next(until);
  const sofEtu = sof ? (sof.end - sof.start) / etu : 0;
  if (!sof || sofEtu < SOF_LOW.least || sofEtu > SOF_LOW.most) return undefined;

  const framing: Framing = { sof, characters: [] };
  const bytes: number[] = [];
  let end = sof.end;
  let low = next(end + LONGEST_GUARD * etu);
  while (low && bytes.length < MOST_BYTES) {
    if (low.end - low.start >= SHORTEST_EOF * etu) {
      if (low.end < Infinity) framing.eof = low;
      break;
    }
    const stop = low.start + 9.5 * etu;
    const lows: Interval[] = [];
    for (; low && low.start < stop; low = next(stop + LONGEST_GUARD * etu)) lows.push(low);
    const byte = stop < recordEnd ? byteOf(lows, etu) : undefined;
    if (byte === undefined) break;
    bytes.push(byte);
    framing.characters.push(lows);
    end = stop + etu / 2;
  }
  // An EOF that is too short reads as one more character after the CRC.
  const last = framing.characters.at(-1);
  if (!framing.eof && !low && last?.length === 1 && endsInCrc('B', Uint8Array.from(bytes.slice(0, -1)))) {
    if (end + 12 * etu < recordEnd) [framing.eof] = framing.characters.pop()!;
    if (framing.eof) bytes.pop();
  }

  const cut = !framing.eof && recordEnd - (low?.start ?? end) < 14 * etu;
  const content = Uint8Array.from(bytes);
  const certain = endsInCrc('B', content);
  const sofHighEtu = ((framing.characters[0]?.[0]?.start ?? Infinity) - sof.end) / etu;
  const isLongEnough = bytes.length >= (cut ? 1 : 3);
  const hasSof = sofEtu > SHORTEST_EOF && sofHighEtu < LONGEST_PLAUSIBLE_SOF_HIGH;
  const plausible = hasSof && isLongEnough && offGrid(framing, etu) < MOST_OFF_GRID;
  if (!certain && !plausible) return undefined;
  const damage = framing.eof ? undefined : cut ? CUT_SHORT : 'It breaks off without an EOF.';
  return { bytes: content, certain, framing, end: framing.eof?.end ?? end, ...(damage && { damage }) };
}
