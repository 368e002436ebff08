// What the frames on a line show of each end's timing, and which of them break a rule of ISO/IEC 7816-3.
import { toHex } from '../hex.ts';
import type { Instance, Measurement } from '../judging/measurement.ts';
import type { Message } from '../scenario/scenario.ts';
import type { Unit } from '../units.ts';
import type { Atr } from './atr.ts';
import type { Character } from './character.ts';
import { bytesOf, type ContactFrame, type End, otherEnd } from './frame.ts';
import { clocksPerEtuOf } from './parameters.ts';
import { Session } from './session.ts';
import type { Times } from './times.ts';

/** Measured for each end, as `card.skew` and `reader.skew`. The guard time or the waiting time is in the context. */
export const TIMINGS = {
  atrDelay: { label: 'Delay of the ATR after RST', unit: 'clocks' },
  resetLow: { label: 'RST low', unit: 'clocks' },
  skew: { label: 'Deviation of an edge', unit: 'etu' },
  guard: { label: 'Least character spacing', unit: 'etu' },
  characterWait: { label: 'Greatest character spacing', unit: 'etu' },
  answerWait: { label: 'Delay of an answer', unit: 'etu' },
  blockGuard: { label: 'Delay between blocks (BGT)', unit: 'etu' },
  errorSignalStart: { label: 'Start of an error signal', unit: 'etu' },
  errorSignalLength: { label: 'Length of an error signal', unit: 'etu' },
  repetition: { label: 'Delay of a repetition', unit: 'etu' },
} as const satisfies Record<string, { label: string; unit: Unit }>;

export type Timing = keyof typeof TIMINGS;

/** A frame, with what was in force as it began. */
export interface FollowedFrame extends ContactFrame {
  message: Message;
  protocol?: number;
  atr?: Atr;
  /** FI and DI. */
  rate: number;
  times: Times;
}

export function follow(frames: readonly ContactFrame[]): FollowedFrame[] {
  const session = new Session();
  return frames.map((frame) => {
    const first = frame.characters[0]?.byte;
    const times = session.timesFor(first);
    times.answerWait *= session.extension;
    return {
      ...frame,
      protocol: session.protocolFor(first),
      atr: session.atr,
      rate: session.rate,
      times,
      message: session.take(frame),
    };
  });
}

export interface Violation {
  frame: number;
  by: End;
  expected: string;
  received: string;
}

function* violationsAt(frames: readonly FollowedFrame[], index: number): Generator<Omit<Violation, 'frame'>> {
  const { from, characters, protocol, message } = frames[index]!;
  const receiver = otherEnd(from);
  // An end that gives up neither refuses nor repeats the last character.
  const isAbandoned = frames.slice(index + 1).find((each) => each.event || each.characters.length > 0)?.event;
  for (const [at, { byte, badParity, errorSignal }] of characters.entries()) {
    const next = characters[at + 1];
    const hex = toHex([byte]);
    if (badParity) yield { by: from, expected: 'even parity', received: `${hex} with a wrong parity` };
    if (errorSignal && next && next.byte !== byte)
      yield { by: from, expected: `the refused ${hex} again`, received: toHex([next.byte]) };
    if (errorSignal && protocol === 1) yield { by: receiver, expected: 'no error signal in T=1', received: 'one' };
    else if (errorSignal && !badParity)
      yield { by: receiver, expected: `the sound character ${hex} to be taken`, received: 'an error signal' };
    if (badParity && !errorSignal && protocol === 0 && (next || !isAbandoned))
      yield { by: receiver, expected: 'an error signal for a wrong parity', received: 'none' };
  }
  const { name, flaw } = message;
  if (name === 'stray characters') yield { by: from, expected: 'silence', received: toHex(bytesOf({ characters })) };
  else if (flaw && !characters.at(-1)?.errorSignal)
    yield {
      by: from,
      expected: 'a well-formed frame',
      received: `${name} with a fault (${String(flaw).replace(/\.$/, '')})`,
    };
}

export function violationsIn(frames: readonly FollowedFrame[]): Violation[] {
  return frames.flatMap((_, frame) => [...violationsAt(frames, frame)].map((each) => ({ ...each, frame })));
}

interface Timed {
  value: number;
  /** The guard time or the waiting time in force. */
  limit?: number;
  timing: Timing;
  by: End;
  resolution: number;
}

/** `resolution` is in seconds. */
function* timingsAt(frame: FollowedFrame, previous: FollowedFrame | undefined, resolution: number): Generator<Timed> {
  const { from: by, characters, times, protocol, message, lowClocks, clockHz } = frame;
  // Both ends count cycles of CLK, so a delay that is timed to half a cycle is known exactly.
  const isCounted = resolution * clockHz <= 0.5;
  const delay = (timing: Timing, clocks: number, clocksPerUnit: number, limit?: number): Timed => ({
    timing,
    by,
    value: (isCounted ? Math.round(clocks) : clocks) / clocksPerUnit,
    resolution: isCounted ? 0 : (resolution * clockHz) / clocksPerUnit,
    limit,
  });
  const clocksBetween = (earlier: Character, later: Character): number =>
    later.startClocks! - earlier.startClocks! || (later.start - earlier.start) * clockHz;
  const etu = clocksPerEtuOf(frame.rate);
  const inEtu = (timing: Timing, value: number, end: End): Timed => ({
    timing,
    by: end,
    value,
    resolution: resolution / frame.etu,
  });

  if (lowClocks !== undefined)
    yield { timing: 'resetLow', by, value: lowClocks, resolution: isCounted ? 0 : resolution * clockHz };
  const [first] = characters;
  const before = previous?.characters.at(-1);
  if (first && message.name === 'ATR') {
    if (previous?.event && !previous.inferred) yield delay('atrDelay', (first.start - previous.end) * clockHz, 1);
  } else if (first && previous && before) {
    const clocks = clocksBetween(before, first);
    if (protocol === 1 && previous.protocol === 1 && previous.from !== by) yield delay('blockGuard', clocks, etu);
    // The last character of a PPS takes its 12 etu at the old rate.
    else
      yield delay('guard', clocks, clocksPerEtuOf(previous.rate), previous.rate === frame.rate ? times.guard[by] : 12);
    if (by === 'card') yield delay('answerWait', clocks, etu, times.answerWait);
  }
  let last: Character | undefined;
  for (const character of characters) {
    const { skewEtu, errorSignal } = character;
    if (skewEtu !== undefined) yield inEtu('skew', skewEtu, by);
    if (errorSignal) {
      yield inEtu('errorSignalStart', errorSignal.afterEtu, otherEnd(by));
      yield inEtu('errorSignalLength', errorSignal.lengthEtu, otherEnd(by));
    }
    if (last) {
      if (last.errorSignal) yield delay('repetition', clocksBetween(last, character), etu);
      yield delay('guard', clocksBetween(last, character), etu, times.guard[by]);
      // T=0 and PPS set a reader no waiting time.
      if (by === 'card' || protocol === 1)
        yield delay('characterWait', clocksBetween(last, character), etu, times.characterWait);
    }
    last = character;
  }
}

export interface LineRecord {
  frames: readonly FollowedFrame[];
  /** Seconds. */
  resolution: number;
  /** The trace's name in a step's evidence, and its title. */
  source?: { trace: string; title: string };
}

/** The timings of one end that occur in the records. Of each frame, only the least and the greatest are kept. */
export function timingsOf(records: readonly LineRecord[], end: End): Measurement[] {
  const found = new Map<Timing, Instance[]>();
  for (const { frames, resolution, source } of records) {
    for (const [index, frame] of frames.entries()) {
      const own = [...timingsAt(frame, frames[index - 1], resolution)].filter(({ by }) => by === end);
      const spot = source && { ...source, title: `${source.title}, frame ${index + 1}`, frame: index };
      for (const [timing, all] of Map.groupBy(own, (each) => each.timing)) {
        const room = ({ value, limit = 0 }: Timed): number => value - limit;
        const sorted = all.sort((a, b) => room(a) - room(b));
        if (!found.has(timing)) found.set(timing, []);
        for (const { value, resolution, limit } of new Set([sorted[0]!, sorted.at(-1)!])) {
          const context =
            limit === undefined ? undefined : { [timing === 'guard' ? 'guardTime' : 'waitingTime']: limit };
          found.get(timing)!.push({ value, resolution, context, start: frame.start, end: frame.end, spot });
        }
      }
    }
  }
  return (Object.keys(TIMINGS) as Timing[]).flatMap((timing) => {
    const instances = found.get(timing);
    return instances ? { name: `${end}.${timing}`, ...TIMINGS[timing], instances } : [];
  });
}
