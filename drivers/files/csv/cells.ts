// Rows and numbers as text. This is the thorough, slow way; scan.ts has the quick one for ordinary rows.
import { OVERLOAD } from '../samples.ts';

/** How a file writes its rows. A space as separator stands for any run of blanks. */
export interface Notation {
  separator: string;
  decimalMark: '.' | ',';
}

const SCPI_NOT_A_NUMBER = 9.91e37;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const GAP = /^([+-]?nan|#?n\/?a|null|-+|\*+)?$/i;
const INFINITY = /^[+-]?(∞|inf|infinity)$/i;
const GROUPED = { '.': /^[+-]?\d{1,3}(,\d{3})+\.\d+$/, ',': /^[+-]?\d{1,3}(\.\d{3})+,\d+$/ };

export function splitCells(line: string, separator: string): string[] {
  const text = separator === ' ' ? line.trim().replace(/[ \t]+/g, ' ') : line;
  if (!text.includes('"')) return text.split(separator).map((cell) => cell.trim());
  const cells = [''];
  for (const [index, part] of text.split('"').entries()) {
    const [first, ...rest] = index % 2 === 1 ? [part] : part.split(separator);
    cells[cells.length - 1] += first!;
    for (const cell of rest) cells.push(cell);
  }
  return cells.map((cell) => cell.trim());
}

/** NaN for a gap, ±Infinity for an overload, and undefined for what is no number at all. */
export function parseCell(cell: string, decimalMark: '.' | ','): number | undefined {
  const otherMark = decimalMark === '.' ? ',' : '.';
  let text = cell
    .replace(/[−–]/g, '-')
    .replace(/^['=]/, '')
    .replace(/(?<=\d)[\s'’](?=\d{3}(\D|$))/g, '');
  if (GROUPED[decimalMark].test(text)) text = text.replaceAll(otherMark, '');
  if (text.includes(otherMark)) return undefined;
  text = text.replace(',', '.');
  if (NUMBER.test(text)) {
    const value = Number(text);
    if (value === SCPI_NOT_A_NUMBER) return Number.NaN;
    return Math.abs(value) >= OVERLOAD ? value * Infinity : value;
  }
  if (INFINITY.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return GAP.test(text) ? Number.NaN : undefined;
}

/** Whether a cell holds a reading, with either decimal mark. */
export function isReading(cell: string): boolean {
  return !Number.isNaN(parseCell(cell, '.') ?? parseCell(cell, ',') ?? Number.NaN);
}

/**
 * Whether the last of a column's cells is all there, to judge by the form of the others. Where they keep to no one
 * form, there is no telling.
 */
export function lastCellIs(cells: readonly string[]): 'whole' | 'cut' | 'doubtful' {
  const formOf = (cell: string): string =>
    cell
      .replace(/^[+-]?\d*/, '')
      .replace(/\d/g, '0')
      .replace('+', '-');
  const last = cells.at(-1) ?? '';
  if (!/\d$|[a-df-z∞]$/i.test(last)) return 'cut';
  const [usual = '', ...others] = new Set(cells.filter((cell) => cell !== last && isReading(cell)).map(formOf));
  if (others.length > 0 || usual === '') return 'doubtful';
  if (formOf(last) === usual) return 'whole';
  return usual.startsWith(formOf(last)) && new Set(cells).size > 3 ? 'cut' : 'doubtful';
}

/** The step to which a column of numbers was rounded, whether to a number of decimals or of significant digits. */
export function roundingStep(cells: readonly string[], largest: number): number {
  let [finestPlace, mostDigits] = [Infinity, 1];
  for (const cell of cells) {
    const [, whole, fraction = '', exponent = '0'] = /^\W?(\d*)(?:[.,](\d*))?(?:e([+-]?\d+))?$/i.exec(cell) ?? [];
    if (!whole && !fraction) continue;
    finestPlace = Math.min(finestPlace, Number(exponent) - fraction.length);
    mostDigits = Math.max(mostDigits, `${whole}${fraction}`.replace(/^0+/, '').length);
  }
  const place = Math.max(finestPlace, Math.floor(Math.log10(largest) + 1e-9) - mostDigits + 1);
  return Number.isFinite(place) ? 10 ** place : 0;
}
