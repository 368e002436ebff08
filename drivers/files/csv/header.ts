// What the words around a table say: who wrote it, its settings, and the name and unit of each column.
import { isReading } from './cells.ts';
import type { Table } from './table.ts';

export interface Unit {
  symbol: 's' | 'V' | 'A' | 'Hz' | 'dB';
  factor: number;
}

export interface Heading {
  name?: string;
  unit?: Unit;
  /** The column counts the rows. */
  isIndex: boolean;
  isTime: boolean;
}

/** What a header, or a sidecar, states about the record. */
export interface Stated {
  sampleInterval?: number;
  startTime?: number;
  rows?: number;
}

const MAKERS: [format: string, sign: RegExp][] = [
  ['LeCroy CSV', /^lecroy|^time,ampl$/im],
  ['Keysight CSV', /^x-axis,|^x ?(inc|org):?,/im],
  ['Siglent CSV', /^record length,analog|,sds\d|,,second,(volt|value)/im],
  ['Tektronix CSV', /^model,(mso|dpo|mdo|tds|tbs|dsa)|^record length,/im],
  ['Rigol CSV', /^x?,ch ?\d|,t0 ?=|^time\(s\),ch\dv/im],
  ['PicoScope CSV', /^\([mµμunp]?s\),\(/im],
  ['Rohde & Schwarz CSV', /^in s,|^model,rt[abhm]/im],
];

const PREFIXES: Record<string, number> = {
  '': 1,
  k: 1e3,
  M: 1e6,
  G: 1e9,
  m: 1e-3,
  milli: 1e-3,
  u: 1e-6,
  µ: 1e-6,
  μ: 1e-6,
  micro: 1e-6,
  n: 1e-9,
  nano: 1e-9,
  p: 1e-12,
  pico: 1e-12,
};
const SYMBOLS: [Unit['symbol'], RegExp][] = [
  ['s', /^(.*?)(s|secs?|seconds?)$/i],
  ['V', /^(.*?)(v|volts?)$/i],
  ['A', /^(.*?)(a|amps?|amperes?)$/i],
  ['Hz', /^(.*?)hz$/i],
  ['dB', /^()db[mvu]?$/i],
];
const TIME_NAME =
  /^(t|x-axis|time|times|timestamp|zeit|temps|tiempo|tempo|tijd|tid|czas|čas|время|时间|時間)(?![\p{L}\d])/iu;
const INDEX_NAME = /^(sequence|index|idx|samples?|sample ?(no\.?|number|index)|points?|n|nr\.?|no\.?|#)$/i;

function unitNamed(word: string): Unit | undefined {
  for (const [symbol, pattern] of SYMBOLS) {
    const prefix = pattern.exec(word.trim())?.[1];
    // Capitals throughout make "MS" of milliseconds, and a wrong code page garbles the µ.
    const key =
      symbol === 'Hz' || prefix === undefined ? prefix : prefix.toLowerCase().replace(/^(âµ|î¼|\ufffd|\?)$/, 'µ');
    if (key !== undefined && Object.hasOwn(PREFIXES, key)) return { symbol, factor: PREFIXES[key]! };
  }
  return undefined;
}

/** Reads "(mV)", "Volt", "Time [µs]", "C1 in V", "time_ns", "t/ms" and "CH1V". */
function splitLabel(label: string): { name: string; unit?: Unit } {
  const whole = /^[a-z]$/i.test(label) && !/[sv]/i.test(label) ? undefined : unitNamed(label);
  if (whole) return { name: '', unit: whole };
  const [, name = '', word = ''] =
    /^(.*?)\s*[([（]([^()[\]]*)[)\]）]$/.exec(label) ??
    /^(.*?)(?:\s*\bin\s+|\s*[_/]\s*|\s+|(?<=^CH\d))((?![aA]$)\p{L}+)$/u.exec(label) ??
    [];
  const unit = unitNamed(word);
  return unit ? { name, unit } : { name: label };
}

/** The header's lines that say anything. */
function filledRows({ header }: Table): string[][] {
  return header.filter((cells) => cells.some(Boolean));
}

/** The cells to the right of a setting's name, whether it stands above the table or in the block at `column`. */
function settingRow(table: Table, name: RegExp, column = 0): string[] {
  const rows = table.settingsColumns.length > 0 ? [...table.header, ...table.firstRows.slice(0, 40)] : table.header;
  const cells = rows.find((each) => name.test((each[column] ?? '').replace(/^#\s*|\s*:$/g, '')));
  return cells?.slice(column + 1) ?? [];
}

function numberIn(text: string | undefined): number | undefined {
  const [, digits, word = ''] =
    /^(?:[a-z]\w*\s*:\s*)?([+-]?[\d.,]+(?:e[+-]?\d+)?)\s*([\p{L}/]*)/iu.exec(text ?? '') ?? [];
  const prefix = /^(.?)(?:s|Hz|Sa?\/s|pts)$/u.exec(word)?.[1] ?? '';
  const value = Number(digits?.replace(',', '.')) * (PREFIXES[prefix] ?? 1);
  return Number.isFinite(value) ? value : undefined;
}

/** Rigol writes "Start" and "Increment" above their values, or "t0 = …" and "tInc = …" among the names. */
function rigolSetting(table: Table, above: RegExp, inline: RegExp): number | undefined {
  const rows = filledRows(table).slice(-2);
  const column = rows[0]?.findIndex((cell) => above.test(cell)) ?? -1;
  const cells = rows.flat();
  const at = cells.findIndex((cell) => inline.test(cell));
  return (
    numberIn(rows[1]?.[column]) ?? (at < 0 ? undefined : numberIn(cells[at]!.replace(inline, '') || cells[at + 1]))
  );
}

export function statedIn(table: Table): Stated {
  const setting = (name: RegExp): number | undefined => numberIn(settingRow(table, name)[0]);
  const rate = setting(/^sampl(e|ing) ?rate/i);
  const [segments, , segmentSize] = settingRow(table, /^segments$/i).map(numberIn);
  const interval =
    setting(/^(sampl(e|ing) (interval|period)|x ?inc(rement)?)$/i) ??
    rigolSetting(table, /^increment$/i, /^tInc\s*=\s*/i) ??
    (rate && 1 / rate);
  return {
    sampleInterval: interval && interval > 0 ? interval : undefined,
    startTime: setting(/^x ?(org|origin)$/i) ?? rigolSetting(table, /^start$/i, /^t0\s*=\s*/i),
    rows: segments && segmentSize ? segments * segmentSize : setting(/^(record length|points)$/i),
  };
}

export function formatOf(table: Table): string {
  const rows = [
    ...filledRows(table).slice(0, 40),
    ...(table.settingsColumns.length > 0 ? table.firstRows.slice(0, 20) : []),
  ];
  const text = rows.map((cells) => cells.join().replace(/,+$/, '')).join('\n');
  return MAKERS.find(([, sign]) => sign.test(text))?.[0] ?? 'CSV';
}

/** Names stand in the last line above the table, or in the one before it where the last holds units. */
function labelRows(table: Table): string[][] {
  const { columns } = table;
  const isLabels = (cells: string[]): boolean =>
    columns.slice(1).some((column) => cells[column]) || columns.length === 1;
  const [last, before] = filledRows(table)
    .filter((cells) => !cells.every((cell) => /^[-=]*$/.test(cell)))
    .reverse();
  if (!last || !isLabels(last)) return [];
  // "Sample rate, 1e9" is a setting.
  if (
    columns.length <= 2 &&
    table.settingsColumns.length === 0 &&
    isReading(last[1] ?? '') &&
    !TIME_NAME.test(last[0]!)
  )
    return [];
  const holdsUnits = columns.slice(-2).some((column) => splitLabel(last[column] ?? '').name === '');
  const isNames =
    before &&
    isLabels(before) &&
    (!before[columns[0]!] ||
      columns.some((column) => /^(x|source)$/i.test(before[column] ?? '')) ||
      TIME_NAME.test(before[columns[0]!]!) ||
      /^\(/.test(last[columns[0]!] ?? ''));
  return holdsUnits && isNames ? [before, last] : [last];
}

export function headingsOf(table: Table): Heading[] {
  const rows = labelRows(table);
  return table.columns.map((column, position) => {
    const labels = rows.map((cells) => splitLabel((cells[column] ?? '').replace(/^[#%]\s*(?=.)/, '')));
    const block = table.settingsColumns.findLast((first) => first < column);
    const label = labels.find((each) => each.name)?.name;
    const isUnnamed = rows.length === 0 || label === 'Value';
    const name = (isUnnamed ? settingRow(table, /^source$/i, block)[0] : undefined) ?? label;
    const ownUnit = labels.findLast((label) => label.unit)?.unit;
    const isTime = ownUnit
      ? ownUnit.symbol === 's'
      : TIME_NAME.test(name ?? '') || (block !== undefined && column === block + 3);
    const statedUnits = settingRow(table, isTime ? /^(horizontal|x) ?units?$/i : /^(vertical|y) ?units?$/i, block);
    const stated = (block === undefined && !isTime && statedUnits[position - 1]) || statedUnits[0] || '';
    return {
      name,
      unit: ownUnit ?? unitNamed(stated.replace(/^\w+:/, '')),
      isTime,
      isIndex: labels.some((label) => INDEX_NAME.test(label.name)),
    };
  });
}
