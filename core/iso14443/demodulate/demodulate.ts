// From an envelope to frames. Type, direction and bit rate are found from the signal, frame by frame.
import { toHex } from '../../hex.ts';
import { resample } from '../../signal/resample.ts';
import { meanOf, noiseOf } from '../../signal/statistics.ts';
import type { Waveform } from '../../signal/waveform.ts';
import { periods } from '../constants.ts';
import type { Frame } from '../frame.ts';
import type { Interval } from '../line-code.ts';
import { activityOf, stretchesIn } from './activity.ts';
import { readFragment } from './fragment.ts';
import { scan } from './scan.ts';
import type { Burst, Framing, Reception } from './ticks.ts';

/** Ticks beside a frame in which its edges may still ring. */
const RINGING = 64;
/** A stretch this close to an end of the record, in ticks, may be part of a longer frame. */
const NEAR_END = 12 * 128;
/** A record of up to this many ticks (2 ms) may have been taken for the sake of a few edges. */
const SHORT_RECORD = 27_120;
const FEW_LOWS = 8;
/** Ticks of plain carrier that a record must show before a frame, to give the level by which it is measured. */
const LEAST_LEAD = 24;

export interface Decoded {
  frame: Frame;
  framing?: Framing;
  burst?: Burst;
}

export interface Undecoded extends Interval {
  /** It may be part of a frame that the record's start or end cuts. */
  atEnd: boolean;
}

/** All times are in seconds. */
export interface Demodulation {
  decoded: Decoded[];
  /** Modulation that makes no frame. */
  undecoded: Undecoded[];
  /** The reader's pauses and edges within that, where they can be told. */
  fragments: Burst[];
}

function overlaps(a: Interval, b: Interval): boolean {
  return a.start < b.end && b.start < a.end;
}

function joined(intervals: Interval[]): Interval[] {
  const result: Interval[] = [];
  for (const { start, end } of intervals.sort((a, b) => a.start - b.start)) {
    const last = result.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else result.push({ start, end });
  }
  return result;
}

/** `envelope` has no gaps or joins. */
export function demodulate(envelope: Waveform): Demodulation {
  const ticks = resample(envelope.samples, periods(1) / envelope.sampleInterval);
  const activity = activityOf(ticks, noiseOf(ticks, 3));
  const { receptions, subcarriers } = scan(ticks, activity);

  const stretches = [...receptions, undefined].flatMap((next, n) =>
    stretchesIn(activity, n > 0 ? receptions[n - 1]!.end + RINGING : 0, next ? next.start - RINGING : ticks.length),
  );
  const isAtEnd = ({ start, end }: Interval): boolean =>
    (start < NEAR_END && start < (receptions[0]?.start ?? Infinity)) ||
    (end > ticks.length - NEAR_END && end > (receptions.at(-1)?.end ?? 0));
  const isExcerpt = ticks.length < SHORT_RECORD && receptions.length === 0;
  const pieces = stretches.flatMap((stretch) => {
    const burst = isExcerpt || isAtEnd(stretch) ? readFragment(ticks, stretch, activity.noise) : undefined;
    // Many edges, seen from first to last, that make no frame belong to some other code.
    return burst && (isAtEnd(stretch) || burst.lows.length <= FEW_LOWS) ? [{ burst, isStep: stretch.isStep }] : [];
  });
  // A frame shows the reader's edges better than a piece does, and a lone step may be a card's changing load.
  const hasReaderFrame = receptions.some(({ direction }) => direction === 'pcd');
  const fragments = pieces.filter(({ isStep }) => isExcerpt || !(isStep || hasReaderFrame)).map(({ burst }) => burst);
  const undecoded = joined([
    ...stretches.filter(({ isStep }) => !isStep),
    ...pieces.map(({ burst }) => burst),
    ...subcarriers.filter((each) => !receptions.some((reception) => overlaps(each, reception))),
  ]);

  const inSeconds = ({ start, end }: Interval): Interval => ({
    start: envelope.startTime + periods(start),
    end: envelope.startTime + periods(end),
  });
  const burstInSeconds = (burst: Burst): Burst => ({ ...burst, ...inSeconds(burst), lows: burst.lows.map(inSeconds) });
  function decodedOf({ bytes, certain: _, lows, framing, ...frame }: Reception): Decoded {
    const { start, end, type, bitRate } = frame;
    const level = start > LEAST_LEAD ? meanOf(ticks, start - 80, start - 12) : Number.NaN;
    return {
      frame: {
        ...frame,
        ...inSeconds(frame),
        hex: toHex(bytes),
        ...(framing && frame.direction === 'picc' && { tr1: periods(framing.sof.start - start) }),
      },
      burst: lows && burstInSeconds({ start, end, type, bitRate, lows, level }),
      framing:
        framing && start > LEAST_LEAD
          ? {
              sof: inSeconds(framing.sof),
              characters: framing.characters.map((character) => character.map(inSeconds)),
              eof: framing.eof && inSeconds(framing.eof),
            }
          : undefined,
    };
  }
  return {
    decoded: receptions.map(decodedOf),
    undecoded: undecoded.map((each) => ({ ...inSeconds(each), atEnd: isAtEnd(each) })),
    fragments: fragments.map(burstInSeconds),
  };
}
