import type { Command } from 'commander';
import { InputError, messageOf } from '../../../core/errors.ts';
import { fromHex, spacedHex, toHex } from '../../../core/hex.ts';
import { parseAtr } from '../../../core/iso7816/atr.ts';
import { type AtrPart, explainAtr } from '../../../core/iso7816/atr-words.ts';
import { rateOf } from '../../../core/iso7816/parameters.ts';
import { EXIT, print, table } from '../output.ts';

const MAX_INPUT_BYTES = 4 * 2 ** 20;
const MAX_LINE_CHARACTERS = 1000;

interface AtrReport {
  atr: string;
  valid: boolean;
  problems: string[];
  warnings: string[];
  protocols: number[];
  /** Null for a reserved code. */
  fi: number | null;
  di: number | null;
  bytes: AtrPart[];
}

/** As tools print one: "ATR: 3B 00", "3b:00", "0x3B, 0x00", "3B-00". */
function bytesIn(text: string): Uint8Array {
  if (text.length > MAX_LINE_CHARACTERS)
    throw new InputError(`An ATR is read from at most ${MAX_LINE_CHARACTERS} characters.`);
  const bytes = fromHex(text.replace(/^\s*ATR\s*[:=]?|0x|[,-]/gi, ''));
  if (bytes.length === 0) throw new InputError('An ATR has at least two bytes, and this is empty.');
  return bytes;
}

function reportOn(bytes: Uint8Array): AtrReport {
  const atr = parseAtr(bytes);
  const { problems, warnings, protocols } = atr;
  const { f = null, d = null } = rateOf(atr.rate);
  const valid = problems.length === 0;
  return { atr: toHex(bytes), valid, problems, warnings, protocols, fi: f, di: d, bytes: explainAtr(bytes, atr) };
}

/** One bad line in a list must not cost the others. */
function reportOnLine(line: string): AtrReport {
  try {
    return reportOn(bytesIn(line));
  } catch (error) {
    const atr = line.slice(0, 100);
    return {
      atr,
      valid: false,
      problems: [messageOf(error)],
      warnings: [],
      protocols: [],
      fi: null,
      di: null,
      bytes: [],
    };
  }
}

async function inputLines(): Promise<string[]> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin) {
    size += chunk.length;
    if (size > MAX_INPUT_BYTES)
      throw new InputError(`The list of ATRs is longer than ${MAX_INPUT_BYTES / 2 ** 20} MiB.`);
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  const lines = new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes).split(/[\r\n]+/);
  return lines.map((line) => line.trim()).filter((line) => line && !line.startsWith('#'));
}

async function reportsOn(words: readonly string[]): Promise<AtrReport[]> {
  // An ATR pasted without quotes arrives as one argument a byte.
  if (words.every((word) => /^(0x)?[0-9a-f]{2},?$/i.test(word))) return [reportOn(bytesIn(words.join('')))];
  const listed = words.includes('-') ? (await inputLines()).map(reportOnLine) : [];
  const reports = words.flatMap((word) => (word === '-' ? listed : reportOn(bytesIn(word))));
  if (reports.length === 0) throw new InputError('Standard input holds no ATR.');
  return reports;
}

function inWords({ atr, valid, problems, warnings, protocols, bytes }: AtrReport): string[] {
  const offer = protocols.map((each) => `T=${each}`).join(' and ');
  return [
    `${bytes.length > 0 ? spacedHex(atr) : atr}: ${valid ? `valid, ${offer}` : 'NOT VALID'}`,
    ...table(bytes.map(({ name, hex, meaning }) => [`  ${name}`, spacedHex(hex), meaning])),
    ...problems.map((problem) => `  Problem: ${problem}`),
    ...warnings.map((warning) => `  Warning: ${warning}`),
  ];
}

export function define(command: Command): void {
  command
    .description('explain answers to reset, byte by byte')
    .argument('<hex...>', 'ATRs in hexadecimal; - reads one a line from standard input')
    .action(async (words: string[]) => {
      const reports = await reportsOn(words);
      print(command, reports, () => reports.flatMap((report) => ['', ...inWords(report)]).slice(1));
      if (!reports.every(({ valid }) => valid)) process.exitCode = EXIT.failed;
    });
}
