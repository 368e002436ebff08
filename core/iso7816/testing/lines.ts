// Exchanges written by hand, and the edges that they make on the contacts.
import { fromHex, toHex } from '../../hex.ts';
import { encodeBlock } from '../block.ts';
import { levelsOf } from '../character.ts';

export const CLOCK_HZ = 2e6;
const POWER_ON = 1e-3;

export const reader = (hex, more) => ({ from: 'reader', hex, ...more });
export const card = (hex, more) => ({ from: 'card', hex, ...more });
export const block = (fields) => toHex(encodeBlock(fields, false));

/** A cold reset, then the parts. `clocks` an etu holds from its part on. `first` changes a part's first character. */
export function framesOf(parts, { lowClocks = 500, atrClocks = 1000 } = {}) {
  const common = { clockHz: CLOCK_HZ, etu: 372 / CLOCK_HZ };
  const end = POWER_ON + (lowClocks + 20) / CLOCK_HZ;
  const frames = [
    {
      event: 'cold reset',
      from: 'reader',
      start: end - lowClocks / CLOCK_HZ,
      end,
      lowClocks,
      characters: [],
      ...common,
    },
  ];
  let last = 0;
  for (const { from, hex, clocks, delay = 24, spacing = 12, first, bytes = fromHex(hex) } of parts) {
    const start = frames.length === 1 ? end + atrClocks / CLOCK_HZ : last + delay * common.etu;
    if (clocks) common.etu = clocks / CLOCK_HZ;
    const characters = Array.from(bytes, (byte, n) => ({
      start: start + n * spacing * common.etu,
      byte,
      skewEtu: 0,
      ...(n === 0 && first),
    }));
    last = characters.at(-1).start;
    frames.push({ from, start, end: last + 10 * common.etu, characters, ...common });
  }
  return frames;
}

/** What a logic analyser would record of frames at one clock, which begin with a cold reset. */
export function linesOf(frames, { convention = 'direct', sampleInterval = 1 / 16e6 } = {}) {
  const [reset] = frames;
  const onGrid = (time) => Math.round(time / sampleInterval) * sampleInterval;
  const switching = (edges) => ({ startsHigh: false, edges: Float64Array.from(edges, onGrid) });
  const io = [reset.start - 5e-6];
  for (const { characters, etu } of frames) {
    for (const { start, byte, badParity, skewEtu = 0, errorSignal } of characters) {
      const levels = [...levelsOf(byte, convention, badParity), true];
      for (const [bit, level] of levels.entries())
        if (level !== (levels[bit - 1] ?? true)) io.push(start + (bit && bit + skewEtu) * etu);
      if (errorSignal)
        io.push(...[0, errorSignal.lengthEtu].map((after) => start + (errorSignal.afterEtu + after) * etu));
    }
  }
  const [start, end] = [onGrid(reset.start - POWER_ON), onGrid(frames.at(-1).end + 2e-3)];
  const clk = new Float64Array(Math.floor(2 * (end - reset.start) * reset.clockHz));
  for (let n = 0; n < clk.length; n++) clk[n] = onGrid(reset.start + n / 2 / reset.clockHz);
  return {
    io: switching(io),
    clk: { startsHigh: false, edges: clk },
    rst: switching([reset.end]),
    sampleInterval,
    start,
    end,
  };
}

/** A short T=0 session with a PPS to 93 clock cycles an etu. */
export const SESSION = [
  card('3B1013'),
  reader('FF1013FC'),
  card('FF1013FC'),
  reader('00A4000C02', { clocks: 93 }),
  card('60'),
  card('A4'),
  reader('3F00'),
  card('9000'),
  reader('00B0000002'),
  card('4F'),
  card('3B'),
  card('B0'),
  card('60'),
  card('9000'),
];
export const TPDUS = ['00A4000C023F009000', '00B00000023B609000'];
