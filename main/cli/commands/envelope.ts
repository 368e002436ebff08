import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { plainEnvelope } from '../../../core/analysis/plain-envelope.ts';
import { timeAt, type Waveform } from '../../../core/signal/waveform.ts';
import { counted } from '../../../core/units.ts';
import { pickChannel, readCaptureFile } from '../../../drivers/files/read.ts';
import { fileError } from '../../../drivers/files/small-file.ts';
import { print, progressOnTerminal, tell } from '../output.ts';
import { addReadOptions, readOptionsOf } from '../read-options.ts';
import { refuseToOverwrite, writerFor } from '../write-file.ts';

const ROWS_PER_WRITE = 8192;

function* inPieces(count: number, textOf: (index: number) => string): Generator<string> {
  for (let from = 0; from < count; from += ROWS_PER_WRITE) {
    let text = '';
    for (let index = from; index < Math.min(count, from + ROWS_PER_WRITE); index++) text += textOf(index);
    yield text;
  }
}

function rowsOf(envelope: Waveform): Generator<string> {
  const { samples, startTime, sampleInterval } = envelope;
  // Enough digits to place each time within a thousandth of a step.
  const digits = Math.min(15, 4 + Math.ceil(Math.log10(samples.length + Math.abs(startTime / sampleInterval))));
  return inPieces(
    samples.length,
    (index) => `${timeAt(envelope, index).toExponential(digits)},${samples[index]!.toPrecision(6)}\n`,
  );
}

function* jsonOf({ samples, startTime, sampleInterval }: Waveform, problems: string[]): Generator<string> {
  yield `${JSON.stringify({ samples: samples.length, startTime, sampleInterval, problems }).slice(0, -1)},"envelope":[`;
  yield* inPieces(
    samples.length,
    (index) => `${index > 0 ? ',' : ''}${Number.isFinite(samples[index]) ? samples[index]!.toPrecision(6) : null}`,
  );
  yield ']}\n';
}

export function define(command: Command): void {
  command
    .description('write the Hilbert envelope of a capture as rows of time and envelope')
    .argument('<file>', 'a capture of the carrier, or of I and Q')
    .option('--channel <channel>', 'its number, from 1, or its name')
    .option('--out <file>', 'where to write the rows (default: standard output)');
  addReadOptions(command).action(async (path: string, { channel, out }: { channel?: string; out?: string }) => {
    if (out !== undefined) await Promise.all([refuseToOverwrite(path, out), writerFor(out)]);
    const file = await readCaptureFile(path, { ...readOptionsOf(command), onProgress: progressOnTerminal('Reading') });
    const { envelope, problems } = plainEnvelope(pickChannel(file, channel));
    for (const note of [...file.notes, ...problems]) tell(`Note: ${note}`);
    if (out === undefined) {
      const text = command.optsWithGlobals().json ? jsonOf(envelope, problems) : rowsOf(envelope);
      return pipeline(text, process.stdout, { end: false });
    }
    await pipeline(rowsOf(envelope), createWriteStream(out)).catch((error) => {
      throw fileError('write', out, error);
    });
    const { samples, startTime, sampleInterval } = envelope;
    print(command, { out, samples: samples.length, startTime, sampleInterval, problems }, () => [
      `Wrote ${counted(samples.length, 'row')} to ${out}.`,
    ]);
  });
}
