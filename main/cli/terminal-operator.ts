import { basename } from 'node:path';
import { createInterface, type Interface } from 'node:readline';
import type { Answer, LiveReading } from '../../core/bench/operator.ts';
import type { OpenPrompt } from '../../core/campaign/run-state.ts';
import { formatValue } from '../../core/units.ts';
import type { Runner } from '../campaign/runner.ts';
import { tell } from './output.ts';

function hintFor({ input }: OpenPrompt): string {
  if (!input) return 'Press Enter when done';
  if (input.kind === 'choice') return input.options.join(' / ');
  if (input.kind === 'file') return 'Path of the file, with #2 after it for channel 2';
  return input.symbol ? `${input.label} in ${input.symbol}` : input.label;
}

function answerFrom(line: string, { input }: OpenPrompt): Answer {
  if (input?.kind !== 'file' || !line) return { text: line };
  const [, quoted = '', channel] = /^(.*?)(?:\s*#([\w,]+))?$/.exec(line) ?? [];
  const path = quoted.replace(/^["']|["']$/g, '');
  return { file: { name: basename(path), path }, text: channel };
}

/** Rewrites the line of the prompt, which only a terminal can do. */
function showLive({ label, value, unit }: LiveReading): void {
  if (process.stderr.isTTY)
    process.stderr.write(
      `\r${label} ${formatValue(value, unit).padEnd(10)} Press Enter when done (or "skip REASON"): `,
    );
}

/** Puts a run's prompts to the terminal. When the input ends, the run stops where it can be resumed. */
export class TerminalOperator {
  #input?: Interface;
  #lines?: AsyncIterator<string>;
  #shownId?: number;

  async attend(runner: Runner): Promise<void> {
    const { prompt, stepId } = runner.state;
    if (prompt?.live && prompt.id === this.#shownId) showLive(prompt.live);
    if (!prompt || !stepId || prompt.id === this.#shownId) return;
    this.#shownId = prompt.id;
    this.#input ??= createInterface({ input: process.stdin, terminal: false });
    this.#lines ??= this.#input[Symbol.asyncIterator]();
    tell(prompt.problem ?? ['', prompt.instruction, prompt.detail].filter((line) => line !== undefined).join('\n'));
    process.stderr.write(`${hintFor(prompt)} (or "skip REASON"): `);

    const { value, done } = await this.#lines.next();
    if (done) return void runner.stop('interrupted');
    const line = value.trim();
    const skipReason = /^skip\s+(.+)/i.exec(line)?.[1];
    if (skipReason) runner.skip(stepId, skipReason, 'step');
    else runner.answer(prompt.id, answerFrom(line, prompt));
  }

  [Symbol.dispose](): void {
    this.#input?.close();
  }
}
