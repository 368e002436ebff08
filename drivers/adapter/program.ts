import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { Duplex } from 'node:stream';
import { InputError, InstrumentError, messageOf } from '../../core/errors.ts';
import type { TrafficLog } from '../driver.ts';
import { ByteStream } from '../visa/byte-stream.ts';

/** Time to switch its own outputs off, once its input has closed. */
const PARTING_MS = 3000;

/** Split at spaces outside double quotes. No shell sees it. */
export function wordsOf(commandLine: string): [program: string, ...args: string[]] {
  const [program, ...args] = [...commandLine.matchAll(/"([^"]*)"|[^\s"]+/g)].map(([word, quoted]) => quoted ?? word);
  if (!program || commandLine.split('"').length % 2 === 0)
    throw new InputError('Write a command line after "program:", with its quotes closed.');
  return [program, ...args];
}

class ProgramStream extends ByteStream {
  readonly #child: ChildProcessWithoutNullStreams;

  constructor(child: ChildProcessWithoutNullStreams, name: string) {
    super(Duplex.from({ readable: child.stdout, writable: child.stdin }), name);
    this.#child = child;
  }

  override async close(): Promise<void> {
    const child = this.#child;
    if (child.exitCode === null && child.signalCode === null) {
      const timer = setTimeout(() => child.kill('SIGKILL'), PARTING_MS);
      child.stdin.end();
      await once(child, 'exit').finally(() => clearTimeout(timer));
    }
    await super.close();
  }
}

export async function startProgram(commandLine: string, log?: TrafficLog): Promise<ByteStream> {
  const [program, ...args] = wordsOf(commandLine);
  // In a group of its own, so that Ctrl+C reaches cardbench alone, which then has it switch off.
  const child = spawn(program, args, { windowsHide: true, detached: process.platform !== 'win32' });
  try {
    await once(child, 'spawn');
  } catch (error) {
    throw new InstrumentError(`The program ${program} cannot be started: ${messageOf(error)}.`);
  }
  child.stderr.on('data', (text: Buffer) => log?.('received', `(standard error) ${text}`));
  return new ProgramStream(child, `the program ${program}`);
}
