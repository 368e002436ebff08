// A value change dump (IEEE 1364, 18). Its one-bit variables are read.
import { counted } from '../../../core/units.ts';
import type { CaptureFile, ReadOptions } from '../capture-file.ts';
import { chunksOf } from '../csv/chunks.ts';
import type { Source } from '../source.ts';
import { decodeNarrowText, quoted } from '../text.ts';
import { EdgeCollector, listedRecord } from './logic.ts';

const SECONDS: Record<string, number> = { s: 1, ms: 1e-3, us: 1e-6, ns: 1e-9, ps: 1e-12, fs: 1e-15 };
const MAX_HEADER_WORDS = 200_000;

function* wordsOf(source: Source): Generator<string[]> {
  for (const { bytes, end } of chunksOf(source)) yield decodeNarrowText(bytes.subarray(0, end)).match(/\S+/g) ?? [];
}

interface Header {
  tick: number;
  names: string[];
  /** Several variables may share a code. */
  channelsByCode: Map<string, number[]>;
  wider: number;
  statedHz?: number;
}

function headerIn(source: Source, words: readonly string[]): Header {
  const text = words.join(' ');
  const [, factor, unit] = /\$timescale (\d+(?:\.\d+)?) ?([munpf]?s) \$end/i.exec(text) ?? [];
  if (!unit || !(Number(factor) > 0)) throw source.error('has no usable $timescale');
  const header: Header = {
    tick: Number(factor) * SECONDS[unit.toLowerCase()]!,
    names: [],
    channelsByCode: new Map(),
    wider: 0,
  };
  for (const [, type, width, code, name] of text.matchAll(/\$var (\S+) (\d+) (\S+) (.{1,200}?) \$end/g)) {
    if (width !== '1' || type === 'real' || type === 'event') header.wider++;
    else header.channelsByCode.set(code!, [...(header.channelsByCode.get(code!) ?? []), header.names.push(name!) - 1]);
  }
  if (header.names.length === 0) throw source.error('has no variable of one bit');
  // sigrok states the sample rate in a comment.
  const [, rate, prefix = ''] = /channels at (\d+(?:\.\d+)?) ([kMG]?)Hz/.exec(text) ?? [];
  return { ...header, statedHz: Number(rate) * 1000 ** ['', 'k', 'M', 'G'].indexOf(prefix) || undefined };
}

class Changes {
  readonly collector: EdgeCollector;
  first?: number;
  time = 0;
  readonly #source: Source;
  readonly #header: Header;
  #inComment = false;
  /** The value of a vector, whose code is the next word. */
  #vector?: string;

  constructor(source: Source, header: Header) {
    this.#source = source;
    this.#header = header;
    this.collector = new EdgeCollector(source, header.names);
  }

  get isCut(): boolean {
    return this.#inComment || this.#vector !== undefined;
  }

  /** I/O has a pull-up, so z is high. x leaves a level as it was. */
  #set(value: string, code: string): boolean {
    const channels = this.#header.channelsByCode.get(code);
    if (channels && value !== 'x' && value !== 'X')
      for (const channel of channels) this.collector.set(channel, value !== '0', this.time);
    return channels !== undefined;
  }

  take(word: string): void {
    const sign = word[0]!;
    if (this.#inComment) this.#inComment = word !== '$end';
    else if (this.#vector !== undefined) {
      this.#set(this.#vector.at(-1)!, word);
      this.#vector = undefined;
    } else if (sign === '#') {
      const time = Number(word.slice(1) || Number.NaN) * this.#header.tick;
      if (!(time >= this.time && Number.isFinite(time)))
        throw this.#source.damaged(`its time ${quoted(word)} does not follow the one before, or is cut short`);
      this.time = time;
      this.first ??= time;
    } else if (sign === '$') this.#inComment = word === '$comment';
    else if ('bBrRsS'.includes(sign)) this.#vector = word;
    else if (!'01xXzZ'.includes(sign) || !(this.#set(sign, word.slice(1)) || this.#header.wider > 0))
      throw this.#source.damaged(`${quoted(word)} is no change of a declared variable`);
  }
}

export function readVcd(source: Source, { sampleRateHz }: ReadOptions): CaptureFile {
  const opening: string[] = [];
  let header: Header | undefined;
  let changes: Changes | undefined;
  for (const words of wordsOf(source)) {
    for (const word of words) {
      if (changes) changes.take(word);
      else if (word === '$enddefinitions') {
        header = headerIn(source, opening);
        changes = new Changes(source, header);
      } else if (opening.push(word) > MAX_HEADER_WORDS) throw source.error('declares too many variables');
    }
  }
  if (!header || !changes || changes.isCut) throw source.error('is truncated: it ends within a declaration or a value');
  const { first = 0, time, collector } = changes;
  if (!(time > first)) throw source.error('holds no changes');
  const { logic, notes } = listedRecord(
    collector.finish(),
    [first, time],
    header.tick,
    sampleRateHz ?? header.statedHz,
  );
  if (header.wider > 0) notes.push(`Passed over: ${counted(header.wider, 'variable')} of more than one bit.`);
  return { format: 'Value change dump', channels: [], logic, notes };
}
