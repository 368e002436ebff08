// Which of a file's channels are the contacts of a card, and their edges.
import type { ContactChannels } from '../../core/analysis/settings.ts';
import { InputError } from '../../core/errors.ts';
import { firstTs } from '../../core/iso7816/decode/characters.ts';
import type { Lines } from '../../core/iso7816/decode/decode.ts';
import { rangeOf, switchingOf } from '../../core/signal/two-level.ts';
import { timeAt, type Waveform } from '../../core/signal/waveform.ts';
import type { CaptureFile, LogicChannel } from './capture-file.ts';

const NAMES = {
  io: /^(card.?|sim.?)?(i.?o|data|c7)$/i,
  clk: /^(card.?|sim.?)?(clk|clock)$/i,
  rst: /^(card.?|sim.?)?(rst|reset)$/i,
};
/** Volts. A channel that moves less does not switch. */
const LEAST_SWING = 0.5;
/** CLK has this many edges for each one of I/O, at the very least. */
const CLOCK_EDGES = 20;

export interface ContactChannel extends LogicChannel {
  /** Where it was recorded as a voltage. */
  waveform?: Waveform;
}

export interface ContactLines extends Lines {
  io: ContactChannel;
  clk?: ContactChannel;
  rst?: ContactChannel;
  /** To be shown: any channel that is named VCC. */
  vcc?: ContactChannel;
}

export function channelNamesOf({ logic, channels }: CaptureFile): string[] {
  return [...(logic?.channels ?? []), ...channels].map(({ name }) => name);
}

export function isContactCapture(file: CaptureFile): boolean {
  return (
    file.logic !== undefined || (file.channels.length > 1 && file.channels.some(({ name }) => /^i.?o$/i.test(name)))
  );
}

function sliced(waveform: Waveform): ContactChannel {
  const [least, greatest] = rangeOf(waveform.samples);
  const switching =
    greatest - least >= LEAST_SWING
      ? switchingOf(waveform, least, greatest)
      : { startsHigh: least > LEAST_SWING, edges: new Float64Array() };
  return { name: waveform.name, ...switching, waveform };
}

/** By its name, by the number that ends its name, or else by its place: from 0 for logic, and from 1 for voltages. */
function channelCalled(all: readonly ContactChannel[], wanted: string, firstPlace: number): ContactChannel {
  const isNumber = /^\d+$/.test(wanted);
  const isNumbered = all.every(({ name }) => /\d$/.test(name));
  const found =
    all.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) ??
    (isNumber && isNumbered
      ? all.find(({ name }) => Number(/\d+$/.exec(name)) === Number(wanted))
      : all[Number(wanted) - firstPlace]);
  if (!found)
    throw new InputError(`The file has no channel ${wanted}. It has: ${all.map(({ name }) => name).join(', ')}.`);
  return found;
}

/** What `chosen` leaves open is found by name, and I/O and CLK also by their looks. "none" rules a line out. */
export function contactLinesOf(file: CaptureFile, chosen: ContactChannels): ContactLines {
  const { logic } = file;
  const all: ContactChannel[] = [...(logic?.channels ?? []), ...file.channels.map(sliced)];
  if (all.length === 0) throw new InputError('The file holds no signals of contacts.');
  const given = (line: keyof ContactChannels): ContactChannel | undefined => {
    const wanted = chosen[line];
    if (wanted === undefined) return all.find(({ name }) => NAMES[line].test(name));
    return wanted === 'none' ? undefined : channelCalled(all, wanted, logic ? 0 : 1);
  };
  const [rst, namedClock] = [given('rst'), given('clk')];
  const io = given('io') ?? all.find((each) => each !== namedClock && firstTs(each));
  if (!io) throw new InputError('No channel shows an answer to reset. Start the recording before the card is reset.');
  const busiest = all.reduce((a, b) => (b.edges.length > a.edges.length ? b : a));
  const clk =
    namedClock ??
    (chosen.clk === undefined && busiest.edges.length > CLOCK_EDGES * io.edges.length ? busiest : undefined);
  if (io === clk || io === rst || (clk && clk === rst))
    throw new InputError('I/O, CLK and RST must be different channels.');
  const { waveform } = io;
  if (waveform?.segmentStarts?.[1] !== undefined)
    throw new InputError('The capture is in segments, and characters are decoded only from an unbroken record.');
  const timeBase = waveform
    ? {
        sampleInterval: waveform.sampleInterval,
        start: waveform.startTime,
        end: timeAt(waveform, waveform.samples.length - 1),
      }
    : logic!;
  const { sampleInterval, start, end } = timeBase;
  return { io, clk, rst, vcc: all.find(({ name }) => /^vcc$/i.test(name)), sampleInterval, start, end };
}
