import type { Command } from 'commander';
import type { Verdict } from '../../core/judging/verdict.ts';
import { defaultDataFolder } from '../paths.ts';

export const EXIT = { done: 0, failed: 1, error: 2, undecided: 3 } as const;

export function exitStatusOf(verdict: Verdict): number {
  if (verdict === 'pass') return EXIT.done;
  if (verdict === 'fail') return EXIT.failed;
  return verdict === 'error' ? EXIT.error : EXIT.undecided;
}

export function dataFolderOf(command: Command): string {
  return command.optsWithGlobals().data ?? defaultDataFolder();
}

/** Text from files must not steer the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, ' ');
}

/** Prints the result of a command: `json` with --json, else the lines for people. */
export function print(command: Command, json: unknown, lines: () => string[]): void {
  console.log(command.optsWithGlobals().json ? JSON.stringify(json) : printable(lines().join('\n')));
}

/** Columns, padded to line up. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((width, row) => Math.max(width, row[column]?.length ?? 0), 0),
  );
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

/** A line on standard error, which is where all but the result goes. */
export function tell(line: string): void {
  console.error(printable(line));
}

/** Shows how far long work has come, on a line that the next output overwrites. A pipe gets nothing. */
export function progressOnTerminal(doing: string): ((share: number) => void) | undefined {
  if (!process.stderr.isTTY) return undefined;
  return (share) => process.stderr.write(`\x1b[K${share < 1 ? `${doing}: ${Math.floor(100 * share)} %\r` : ''}`);
}
