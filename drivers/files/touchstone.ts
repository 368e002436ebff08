// One-port Touchstone files, versions 1 and 2.
import { type CaptureFile, MAX_LIST_BYTES } from './capture-file.ts';
import { lastCellIs } from './csv/cells.ts';
import type { Source } from './source.ts';
import { decodeText, linesOf, quoted } from './text.ts';

type Complex = [real: number, imaginary: number];

const HERTZ: Record<string, number> = { HZ: 1, KHZ: 1e3, MHZ: 1e6, GHZ: 1e9 };
const OPTION_LINE =
  /^[ \t"]*#(?:[ \t,;]*(?:[kmg]?hz|[syzgh]|db|ma|ri|r[ \t,;]+[\d.,e+]+)(?![a-z])){2,}[ \t,;"]*(?:!.*)?$/im;

export function isTouchstone(source: Source): boolean {
  // Network analysers write pages of comments before the option line.
  const text = decodeText(source.bytes(0, Math.min(source.size, 2 ** 15)));
  return (
    OPTION_LINE.test(text) ||
    (/^(!.*[\r\n]+)*#[ \t]*([kmg]?hz)?[ \t]*[\r\n]+\s*[\d!]/i.test(text.slice(0, 4096)) && /^!|^#.*hz/i.test(text))
  );
}

/** Spaces part the values. A spreadsheet puts its own separator there, and may write decimal commas. */
function wordsOf(line: string): string[] {
  const bare = line
    .replace(/"([^"]*)"/g, (_, cell: string) => cell.replace(/(\d),(\d)/g, '$1.$2'))
    .replace(/^[\s,;]+|[\s,;]+$/g, '');
  const words = bare.split(/,?[\s;]+/);
  return (words.length > 1 ? words.map((word) => word.replace(',', '.')) : bare.split(',')).filter(Boolean);
}

function complexOf(form: string, first: number, second: number): Complex {
  if (form === 'RI') return [first, second];
  const magnitude = form === 'DB' ? 10 ** (first / 20) : first;
  return [magnitude * Math.cos((second * Math.PI) / 180), magnitude * Math.sin((second * Math.PI) / 180)];
}

/** (z − 1) / (z + 1), for an impedance in units of the reference. */
function reflectionOf([real, imaginary]: Complex): Complex {
  const divisor = (real + 1) ** 2 + imaginary ** 2;
  return [(real ** 2 + imaginary ** 2 - 1) / divisor, (2 * imaginary) / divisor];
}

export function readTouchstone(source: Source): CaptureFile {
  source.limitTo(MAX_LIST_BYTES);
  const lines = linesOf(decodeText(source.bytes(0, source.size)).replace('\x1a', ''));
  const keywords = new Map<string, number>();
  const rows: number[][] = [];
  let options: string[] | undefined;
  for (const [index, whole] of lines.entries()) {
    const line = whole.replace(/"?!.*/, '').replaceAll('−', '-');
    const words = wordsOf(line);
    const keyword = /^\s*\[(.+)\](.*)/.exec(line);
    if (keyword)
      keywords.set(keyword[1]!.toLowerCase(), Number.parseFloat(keyword[2]!.trim() || (lines[index + 1] ?? '')));
    else if (words[0]?.startsWith('#')) options ??= wordsOf(line.replace('#', '').toUpperCase());
    else if (words.length > 0 && options && (!keywords.has('version') || keywords.has('network data'))) {
      const bad = words.find((word) => !Number.isFinite(Number(word)));
      const isLast = index === lines.length - 1;
      if (
        isLast &&
        line === whole &&
        (words.length < 3 ||
          lastCellIs(
            lines
              .slice(-30)
              .filter((each) => /^\s*\d/.test(each))
              .map((each) => wordsOf(each).at(-1) ?? ''),
          ) === 'cut')
      )
        throw source.error(`is truncated: it ends in the middle of line ${index + 1}`);
      if (bad) throw source.damaged(`line ${index + 1} has ${quoted(bad)} where a number should be`);
      if (words.length > 3 && rows.length === 0)
        throw source.error('describes more than one port. Save the reflection alone, as .s1p');
      if (words.length !== 3) throw source.damaged(`line ${index + 1} does not hold a frequency and two values`);
      const row = words.map(Number);
      if (row[0]! < 0 || row[0]! < (rows.at(-1)?.[0] ?? 0))
        throw source.damaged(`the frequency falls at line ${index + 1}`);
      rows.push(row);
    }
  }
  if (!options || rows.length < 2) throw source.error('holds no sweep: it has fewer than two frequencies');
  const declared = keywords.get('number of frequencies') ?? 0;
  if (declared > rows.length)
    throw source.error(`is truncated: it announces ${declared} frequencies, but has ${rows.length}`);

  const option = (pattern: RegExp, otherwise: string): string =>
    options.find((word) => pattern.test(word)) ?? otherwise;
  const [unit, kind, form] = [option(/^[KMG]?HZ$/, 'GHZ'), option(/^[SYZGH]$/, 'S'), option(/^(DB|MA|RI)$/, 'MA')];
  const referenceOhms =
    keywords.get('reference') ?? (options.includes('R') ? Number(options[options.indexOf('R') + 1]) : 50);
  if (!(referenceOhms > 0) || 'GH'.includes(kind)) throw source.damaged('its option line does not describe one port');
  // Version 1 gives Z and Y in units of the reference, and version 2 in ohms and siemens.
  const scale = keywords.has('version') ? referenceOhms ** (kind === 'Z' ? -1 : 1) : 1;
  const s11 = rows.map(([, first, second]): Complex => {
    const value = complexOf(form, first!, second!);
    if (kind === 'S') return value;
    const [real, imaginary] = reflectionOf([value[0] * scale, value[1] * scale]);
    return kind === 'Z' ? [real, imaginary] : [-real, -imaginary];
  });
  const sweep = {
    frequencyHz: Float64Array.from(rows, ([frequency]) => frequency! * HERTZ[unit]!),
    s11Real: Float64Array.from(s11, ([real]) => real),
    s11Imaginary: Float64Array.from(s11, ([, imaginary]) => imaginary),
    referenceOhms,
  };
  return { format: 'Touchstone', channels: [], sweep, notes: [] };
}
