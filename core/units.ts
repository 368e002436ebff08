import { InputError } from './errors.ts';

/** Values are held in these units, unprefixed. Prefixes and per cent exist for display only. */
export const UNITS = [
  's',
  'Hz',
  'V',
  'V peak',
  'A',
  'A·s',
  'A/m',
  'Ω',
  '°C',
  'mm',
  'pF',
  'etu',
  'clocks',
  'fraction',
  'count',
  'ratio',
] as const;
export type Unit = (typeof UNITS)[number];

export interface DisplayScale {
  /** Displayed number = value × factor. */
  factor: number;
  symbol: string;
}

const PREFIXED: ReadonlySet<Unit> = new Set<Unit>(['s', 'Hz', 'V', 'V peak', 'A', 'A·s', 'Ω']);
const PREFIXES = ['n', 'µ', 'm', '', 'k', 'M', 'G'];

/** The prefix in which a value of this size reads best. */
export function displayScale(unit: Unit, magnitude: number): DisplayScale {
  if (unit === 'fraction') return { factor: 100, symbol: '%' };
  if (unit === 'count' || unit === 'ratio') return { factor: 1, symbol: '' };
  if (!PREFIXED.has(unit) || magnitude === 0 || !Number.isFinite(magnitude)) return { factor: 1, symbol: unit };
  const thousands = Math.floor(Math.log10(Math.abs(magnitude)) / 3 + 1e-9);
  const step = Math.max(-3, Math.min(unit === 's' ? 0 : 3, thousands));
  return { factor: 1000 ** -step, symbol: `${PREFIXES[step + 3]}${unit}` };
}

/** So many significant digits and at most three decimals, with a true minus sign. */
export function formatNumber(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return 'no value';
  const size = Math.abs(value);
  const rounded = Number(
    size >= 1 ? size.toFixed(Math.max(0, Math.min(3, digits - 1 - Math.floor(Math.log10(size))))) : size.toFixed(3),
  );
  // A tiny margin must not read as none.
  const shown = rounded === 0 && size > 1e-6 ? Number(size.toPrecision(1)) : rounded;
  return `${value < 0 && shown !== 0 ? '−' : ''}${shown}`;
}

export function formatValue(value: number, unit: Unit, scale: DisplayScale = displayScale(unit, value)): string {
  // The carrier's limits, 13.553 MHz and 13.567 MHz, need the fifth digit.
  const number = formatNumber(value * scale.factor, scale.symbol === 'MHz' ? 5 : 4);
  return Number.isFinite(value) && scale.symbol ? `${number} ${scale.symbol}` : number;
}

/** "3 steps", "1 step". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? noun : plural}`;
}

/** Reads a number as people type it: point or comma as decimal mark, with or without the unit's symbol. */
export function parseTypedNumber(text: string, symbol = ''): number {
  const trimmed = text.trim();
  const bare =
    symbol && trimmed.toLowerCase().endsWith(symbol.toLowerCase()) ? trimmed.slice(0, -symbol.length) : trimmed;
  const plain = bare.trim().replace('−', '-').replace(',', '.');
  if (!/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?$/i.test(plain)) {
    throw new InputError(
      trimmed ? `"${trimmed}" is not a number${symbol ? ` in ${symbol}` : ''}.` : 'Type the reading.',
    );
  }
  return Number(plain);
}

/** "250 MS/s". */
export function formatRate(samplesPerSecond: number): string {
  return formatValue(samplesPerSecond, 'Hz').replace('Hz', 'S/s');
}

const RATE_PREFIXES: Record<string, number> = { '': 1, k: 1e3, m: 1e6, g: 1e9 };

/** Reads "200e6", "200M", "2,5 GS/s" and "10 MHz". */
export function parseSampleRate(text: string): number {
  const [, digits, prefix = ''] = /^([\d.,]+(?:e\+?\d+)?)\s*([kmg]?)(?:hz|sa?\/s|sps)?$/i.exec(text.trim()) ?? [];
  // "250,000" could be either of two rates.
  const rate = /^[1-9]\d*,\d{3}$/.test(digits ?? '')
    ? Number.NaN
    : Number(digits?.replace(',', '.')) * RATE_PREFIXES[prefix.toLowerCase()]!;
  if (!(rate > 0)) throw new InputError(`"${text}" is not a sample rate. Write it as 200e6 or 200M.`);
  return rate;
}

/** A place in a record, always in one unit and to 0.1 µs, so that a column of them lines up and tells them apart. */
export function formatInstant(seconds: number): string {
  return `${(seconds * 1e3).toFixed(4).replace('-', '−')} ms`;
}
