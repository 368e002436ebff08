// From the edges on the contacts to frames. The protocol tells who sends, and the ATR and PPS tell the etu.
import type { Switching } from '../../signal/two-level.ts';
import { counted, formatInstant } from '../../units.ts';
import { CHARACTER_BITS, type Character } from '../character.ts';
import { bytesOf, type ContactEvent, type ContactFrame, type End } from '../frame.ts';
import { type Convention, INITIAL_CLOCKS_PER_ETU } from '../parameters.ts';
import { Session } from '../session.ts';
import { characterAt, firstFallOf, firstTs, type IoLine, tsAt } from './characters.ts';
import { type CycleCount, cyclesOf } from './clock.ts';

export const MAX_CHARACTERS = 200_000;
/** No character keeps I/O low for so long. */
const POWER_OFF_ETU = 14;
const GLITCH_ETU = 0.3;
/** An error signal starts before this. In T=1, the next character may start at 11 etu. */
const ERROR_SIGNAL_BY_ETU = { blocks: 10.75, others: 11.3 };
/** More than switching on would make. */
const MANY_EDGES = 20;

export interface Lines {
  io: Switching;
  clk?: Switching;
  rst?: Switching;
  /** Seconds. */
  sampleInterval: number;
  start: number;
  end: number;
}

export interface Decoded {
  frames: ContactFrame[];
  /** Absent without a usable CLK, as the etu is then known too roughly for any timing. */
  resolution?: number;
  /** Each rules out a pass. */
  problems: string[];
  notes: string[];
}

class Decoder {
  readonly frames: ContactFrame[] = [];
  readonly problems: string[] = [];
  readonly #lines: Lines;
  readonly #io: IoLine;
  readonly #cycles: CycleCount;
  readonly #session = new Session();
  #clockHz: number;
  #convention: Convention = 'direct';
  #open?: { from: End; characters: Character[] };
  /** The start of the last character, in cycles, and the next edge of RST. */
  #lastStart = 0;
  #rstEdge = 0;
  #glitches: number[] = [];

  constructor(lines: Lines, cycles: CycleCount, clockHz: number) {
    this.#lines = lines;
    this.#cycles = cycles;
    this.#clockHz = clockHz;
    this.#io = { ...lines.io, ticks: lines.io.edges.map(cycles) };
  }

  #push(frame: ContactFrame): void {
    this.frames.push(frame);
    this.#session.take(frame);
  }

  #close(): void {
    if (!this.#open) return;
    const { from, characters } = this.#open;
    const { clocksPerEtu } = this.#session;
    const start = characters[0]!.start;
    // The clock is measured over the frame itself, as it may have changed since the last.
    const end = Math.min(this.#lines.end, characters.at(-1)!.start + (CHARACTER_BITS * clocksPerEtu) / this.#clockHz);
    const clockHz = (this.#cycles(end) - this.#cycles(start)) / (end - start) || this.#clockHz;
    const etu = clocksPerEtu / clockHz;
    this.#open = undefined;
    this.#clockHz = clockHz;
    this.#push({ start, end: characters.at(-1)!.start + CHARACTER_BITS * etu, from, clockHz, etu, characters });
  }

  #event(event: ContactEvent['event'], start: number, more: Partial<ContactFrame> = {}): void {
    this.#close();
    const clockHz = this.#clockHz;
    this.#push({
      event,
      start,
      end: start,
      from: 'reader',
      clockHz,
      etu: INITIAL_CLOCKS_PER_ETU / clockHz,
      characters: [],
      ...more,
    });
  }

  #resetKind(): ContactEvent['event'] {
    return this.#session.phase === 'off' ? 'cold reset' : 'warm reset';
  }

  /** Notes each rise of RST up to this time, and tells whether RST is low then. */
  #followRst(time: number): boolean {
    const { rst } = this.#lines;
    if (!rst) return false;
    const { edges, startsHigh } = rst;
    for (; edges[this.#rstEdge]! <= time; this.#rstEdge++) {
      if ((this.#rstEdge % 2 === 0) === startsHigh) continue;
      const [fall, rise] = [edges[this.#rstEdge - 1], edges[this.#rstEdge]!];
      // The low time is known where the record shows RST fall, or CLK start.
      const isWhole = fall !== undefined || this.#startsWithoutClock();
      const lowClocks = Math.round(this.#cycles(rise) - (fall === undefined ? 0 : this.#cycles(fall)));
      const start = Math.max(fall ?? rise, this.frames.at(-1)?.end ?? -Infinity);
      if (lowClocks > 0)
        this.#event(this.#resetKind(), Math.min(start, rise), { end: rise, ...(isWhole && { lowClocks }) });
    }
    return (this.#rstEdge % 2 === 0) !== startsHigh;
  }

  #startsWithoutClock(): boolean {
    const { clk, io } = this.#lines;
    return !io.startsHigh && clk !== undefined && clk.edges[0]! - this.#lines.start > 10 / this.#clockHz;
  }

  #senderAt(edge: number): End {
    const session = this.#session;
    const waited = (this.#io.ticks[edge]! - this.#lastStart) / session.clocksPerEtu;
    const isOverdue = session.protocolFor(0) === 1 && waited > session.extension * session.timesFor(0).answerWait;
    return isOverdue ? 'reader' : session.turn;
  }

  /** Returns the next falling edge. */
  #step(edge: number): number {
    const [io, session] = [this.#io, this.#session];
    const time = io.edges[edge]!;
    const isInReset = this.#followRst(time);
    const lowSeconds = (io.edges[edge + 1] ?? this.#lines.end) - time;
    const lowClocks = this.#cycles(time + lowSeconds) - io.ticks[edge]!;
    const hasClock = lowClocks > 0.1 * lowSeconds * this.#clockHz;
    const longest = POWER_OFF_ETU * Math.max(session.clocksPerEtu, INITIAL_CLOCKS_PER_ETU);
    if ((hasClock ? lowClocks : lowSeconds * this.#clockHz) > longest) {
      if (session.phase !== 'off') this.#event('deactivation', time, { inferred: true });
      return edge + 2;
    }
    if (isInReset) return edge + 2;

    const first = this.#open?.characters[0]?.byte;
    if (this.#open && io.ticks[edge]! - this.#lastStart > session.patienceFor(first) * session.clocksPerEtu)
      this.#close();
    const isDue = session.phase === 'ATR' && !this.#open;
    const mayBeReset =
      session.phase === 'off' || session.clocksPerEtu < INITIAL_CLOCKS_PER_ETU / 4 || (session.isIdle && !this.#open);
    const convention = (isDue || mayBeReset) && tsAt(io, edge, INITIAL_CLOCKS_PER_ETU);
    if (convention) {
      if (!isDue) this.#event(this.#resetKind(), time, { inferred: true });
      this.#convention = convention;
    }
    if (session.phase === 'off') return edge + 2;

    const etu = session.clocksPerEtu;
    if (io.ticks[edge + 1]! - io.ticks[edge]! < GLITCH_ETU * etu) {
      this.#glitches.push(time);
      return edge + 2;
    }
    if (time + (CHARACTER_BITS * etu) / this.#clockHz > this.#lines.end) return Infinity;
    let { character, next } = characterAt(io, edge, etu, this.#convention);
    const [afterEtu, untilEtu] = [next, next + 1].map((each) => (io.ticks[each]! - io.ticks[edge]!) / etu) as [
      number,
      number,
    ];
    const by =
      session.protocolFor(first ?? character.byte) === 1 ? ERROR_SIGNAL_BY_ETU.blocks : ERROR_SIGNAL_BY_ETU.others;
    if (afterEtu < by && untilEtu - afterEtu < POWER_OFF_ETU) {
      character.errorSignal = { afterEtu, lengthEtu: untilEtu - afterEtu };
      next += 2;
    }
    this.#open ??= { from: this.#senderAt(edge), characters: [] };
    this.#open.characters.push({ ...character, startClocks: io.ticks[edge] });
    this.#lastStart = io.ticks[edge]!;
    const bytes = bytesOf(this.#open);
    if (bytes.length >= session.likelyLengthOf(bytes, this.#open.from)) this.#close();
    return next;
  }

  run(firstEdge: number): void {
    const { edges } = this.#io;
    let count = 0;
    for (let edge = firstEdge; edge < edges.length && count < MAX_CHARACTERS; count++) edge = this.#step(edge);
    if (count === MAX_CHARACTERS)
      this.problems.push(`Only the first ${counted(MAX_CHARACTERS, 'character')} were decoded.`);
    const session = this.#session;
    const open = this.#open;
    const waited = (this.#cycles(this.#lines.end) - this.#lastStart) / session.clocksPerEtu;
    if (open && waited < session.patienceFor(open.characters[0]!.byte)) {
      this.problems.push(
        `The record ends within the frame that starts at ${formatInstant(open.characters[0]!.start)}.`,
      );
    } else this.#close();
    const [glitch] = this.#glitches;
    if (glitch !== undefined)
      this.problems.push(
        `I/O has ${counted(this.#glitches.length, 'pulse')} too short for a bit, the first at ${formatInstant(glitch)}.`,
      );
  }
}

export function decodeLines(lines: Lines): Decoded {
  const { io, clk, sampleInterval } = lines;
  const ts = firstTs(io);
  if (!ts)
    return {
      frames: [],
      notes: [],
      problems: ['I/O shows no answer to reset. Start the recording before the card is reset.'],
    };
  const clockHz = INITIAL_CLOCKS_PER_ETU / ts.etu;
  const start = io.edges[ts.edge]!;
  const cycles = clk && cyclesOf(clk);
  const clocksPerEtu = cycles && (cycles(start + 3 * ts.etu) - cycles(start)) / 3;
  const isClocked = Math.abs((clocksPerEtu ?? 0) / INITIAL_CLOCKS_PER_ETU - 1) < 0.08;
  const decoder = isClocked
    ? new Decoder(lines, cycles!, clockHz)
    : new Decoder({ ...lines, clk: undefined, rst: undefined }, (seconds) => seconds * clockHz, clockHz);
  decoder.run(ts.edge);

  const problems = [...decoder.problems];
  if (clocksPerEtu !== undefined && !isClocked)
    problems.push(
      `CLK has ${Math.round(clocksPerEtu)} cycles in an etu of the ATR, not 372. It is another signal, or is sampled too slowly.`,
    );
  if (ts.edge - firstFallOf(io) > MANY_EDGES)
    problems.push(`What I/O shows before the ATR at ${formatInstant(start)} could not be decoded.`);
  return {
    frames: decoder.frames,
    resolution: isClocked ? sampleInterval : undefined,
    problems,
    notes: isClocked ? [] : ['Without CLK, the etu is taken from TS and no timing is judged.'],
  };
}
