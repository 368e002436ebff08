// The report's look: colours, headings, tables, pictures.
import type {
  Content,
  ContentImage,
  ContentText,
  CustomTableLayout,
  Margins,
  Size,
  TableCell,
} from 'pdfmake/interfaces.js';
import { attributesOf, type Drawing, type Tone } from '../../core/drawing/drawing.ts';
import { toneOf } from '../../core/drawing/fixture-views.ts';
import { VERDICT_WORDS, type Verdict } from '../../core/judging/verdict.ts';
import { xmlText } from '../../core/xml.ts';
import { BODY_FONT } from './fonts.ts';

/** A4 less its margins, in points. */
export const PAGE_WIDTH = 495;

export const COLOURS: Record<Tone, string> = {
  ink: '#1b2430',
  muted: '#5c6773',
  rule: '#c9d0d8',
  plate: '#eef1f5',
  paper: '#ffffff',
  accent: '#1c5aa6',
  pass: '#1b7742',
  fail: '#c0262d',
  undecided: '#9a6200',
  mask: '#fbe3e3',
};

export type Cell = string | ContentText;

const ruled: CustomTableLayout = {
  hLineWidth: () => 0.4,
  vLineWidth: () => 0,
  hLineColor: () => COLOURS.rule,
  paddingTop: () => 2.5,
  paddingBottom: () => 2.5,
};

const ruledBelowTitle: CustomTableLayout = { ...ruled, hLineWidth: (index) => (index === 0 ? 0 : 0.4) };

const cellOf = (cell: Cell): ContentText => (typeof cell === 'string' ? { text: cell } : cell);

export function heading(text: string, pageBreak?: 'before'): ContentText {
  return { text, fontSize: 13, bold: true, color: COLOURS.accent, margin: [0, pageBreak ? 0 : 16, 0, 5], pageBreak };
}

export function subheading(text: string): ContentText {
  return { text, fontSize: 10, bold: true, margin: [0, 10, 0, 3] };
}

/** Keeps a heading on one page with what follows it. */
export function together(...stack: Content[]): Content {
  return { stack, unbreakable: true };
}

export function paragraph(text: string): Content {
  return { text, margin: [0, 0, 0, 4] };
}

export function note(text: string): ContentText {
  return { text, fontSize: 7.5, color: COLOURS.muted, margin: [0, 3, 0, 3] };
}

export function bullets(items: readonly string[]): Content {
  return { ul: items.map((text) => ({ text, margin: [0, 0, 0, 2] })), markerColor: COLOURS.muted };
}

export function verdictText(verdict: Verdict): ContentText {
  return { text: VERDICT_WORDS[verdict].toUpperCase(), bold: true, color: COLOURS[toneOf(verdict)] };
}

/** Widths are shares of the page, so that a long word wraps and never widens the table. */
function widthsOf(shares: readonly number[]): Size[] {
  const total = shares.reduce((a, b) => a + b);
  return shares.map((share) => (share / total) * PAGE_WIDTH - 8);
}

/** A title as the first row of its table is never stranded at the foot of a page, however long the table. */
function titleRows(title: ContentText | undefined, columns: number): TableCell[][] {
  if (!title) return [];
  const margin: Margins = [-4, title.color ? 12 : 6, 0, 0];
  return [[{ ...title, margin, colSpan: columns }, ...Array.from({ length: columns - 1 }, () => ({}))]];
}

const BAND_HEIGHT = 13;

/** A row with a line of text above it, across the table. Being part of the row, it cannot be left behind on a page. */
export function banded(band: string, row: readonly Cell[]): Content[] {
  const line: Content = {
    text: band,
    bold: true,
    color: COLOURS.accent,
    noWrap: true,
    relativePosition: { x: 0, y: -BAND_HEIGHT + 1 },
  };
  return row.map((cell, column) => ({
    stack: [...(column === 0 ? [line] : []), cellOf(cell)],
    margin: [0, BAND_HEIGHT, 0, 0],
  }));
}

export function table(
  columns: Readonly<Record<string, number>>,
  rows: readonly (readonly Content[])[],
  title?: string,
): Content {
  const names = Object.keys(columns);
  const header = [
    ...titleRows(title ? subheading(title) : undefined, names.length),
    names.map((text): TableCell => ({ text, bold: true, fillColor: COLOURS.plate })),
  ];
  const body = rows.map((row) => row.map((cell) => (typeof cell === 'string' ? cellOf(cell) : cell)));
  return {
    table: {
      headerRows: header.length,
      keepWithHeaderRows: 1,
      dontBreakRows: true,
      widths: widthsOf(Object.values(columns)),
      body: [...header, ...body],
    },
    layout: title ? ruledBelowTitle : ruled,
    fontSize: 8,
    margin: [0, 2, 0, 4],
  };
}

/** Label and value. A row without a value is left out. */
export function facts(
  rows: readonly (readonly [label: string, value: Cell | undefined])[],
  title?: ContentText,
): Content {
  const body = rows.flatMap(([text, value]): TableCell[][] =>
    value ? [[{ text, color: COLOURS.muted }, cellOf(value)]] : [],
  );
  const header = titleRows(title, 2);
  const kept = title && { headerRows: 1, keepWithHeaderRows: 1 };
  return {
    table: { ...kept, widths: widthsOf([28, 72]), body: [...header, ...body] },
    layout: title ? ruledBelowTitle : ruled,
    margin: [0, 2, 0, 4],
  };
}

function svgOf({ box, shapes }: Drawing): string {
  const elements = shapes.map((shape) => {
    const attributes = Object.entries(attributesOf(shape, (tone) => COLOURS[tone]))
      .map(([name, value]) => `${name}="${xmlText(value)}"`)
      .join(' ');
    return shape.kind === 'text' ? `<text ${attributes}>${xmlText(shape.text)}</text>` : `<path ${attributes}/>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${box.x} ${box.y} ${box.width} ${box.height}">${elements.join('')}</svg>`;
}

/** Captioned drawings, `perRow` across the page. */
export function pictures(items: readonly { drawing: Drawing; caption: string }[], perRow: number): Content[] {
  const cellWidth = PAGE_WIDTH / perRow;
  const cells = items.map(({ drawing, caption }) => {
    const width = Math.min(cellWidth - 6, (170 * drawing.box.width) / drawing.box.height);
    const height = (width * drawing.box.height) / drawing.box.width;
    const stack: Content[] = [
      { svg: svgOf(drawing), width, height, font: BODY_FONT },
      { ...note(caption), margin: [5, 3, 5, 3] },
    ];
    return { width: cellWidth, stack, alignment: 'center' as const };
  });
  return Array.from({ length: Math.ceil(cells.length / perRow) }, (_, row) => ({
    columns: cells.slice(row * perRow, (row + 1) * perRow),
    unbreakable: true,
    margin: [0, 4, 0, 2],
  }));
}

export function photo(jpeg: Uint8Array | undefined, fit: [width: number, height: number]): ContentImage {
  return { image: `data:image/jpeg;base64,${Buffer.from(jpeg ?? []).toString('base64')}`, fit };
}

/** In groups of eight, so that it can wrap and be read aloud. */
export function hashText(hash: string): string {
  return hash.replace(/(.{8})(?=.)/g, '$1 ');
}

export function dateOf(isoTime: string): string {
  return isoTime.slice(0, 10);
}

/** "2026-03-02", or "2026-03-02 to 2026-03-04". */
export function dateRange(isoTimes: readonly string[]): string {
  const dates = [...new Set(isoTimes.map(dateOf))].sort();
  return dates.length > 1 ? `${dates[0]} to ${dates.at(-1)}` : (dates[0] ?? 'Not run');
}
