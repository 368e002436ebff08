import { analyseWaveform } from '../../core/analysis/analyse-waveform.ts';
import { type FieldTrace, fieldTraceOf } from '../../core/analysis/field-record.ts';
import { InputError } from '../../core/errors.ts';
import { etuOf } from '../../core/iso14443/constants.ts';
import { subcarrierPeriods } from '../../core/iso14443/transmission.ts';
import type { Waveform } from '../../core/signal/waveform.ts';
import { formatValue } from '../../core/units.ts';
import { pickChannel, readCaptureFile } from '../../drivers/files/read.ts';
import type { ImportedFrames } from '../../drivers/manual/card-emulator.ts';

/** A trace stands in its attempt's row, and is searched for the scenario's beginning. */
const MAX_FRAMES = 2000;

function decoded(waveform: Waveform): ImportedFrames {
  const { frames, undecoded, problems } = analyseWaveform(waveform);
  if (frames.length === 0) throw new InputError(problems[0] ?? 'The capture holds no whole frame.');
  const { start } = frames[0]!;
  const { end } = frames.at(-1)!;
  const lost = undecoded.filter((each) => each.start > start && each.end < end);
  return {
    frames: frames.map(({ name: _name, explanation: _explanation, crcOk: _crcOk, ...frame }) => frame),
    // The last edge of a card's frame is known to a subcarrier period.
    resolution: subcarrierPeriods(1) + 2 * waveform.sampleInterval,
    ...(lost[0] && { doubt: `the modulation at ${formatValue(lost[0].start, 's')} could not be decoded` }),
    ...(waveform.segmentStarts && waveform.segmentStarts.length > 1 && { doubt: 'the capture is in segments' }),
  };
}

/** The frames in a sniffed trace or a capture. */
export async function readTrace({ path, channel }: { path: string; channel?: string }): Promise<ImportedFrames> {
  const file = await readCaptureFile(path);
  const imported = file.frames
    ? { frames: file.frames, sniffed: file.frameTiming, resolution: etuOf(106) }
    : decoded(pickChannel(file, channel));
  const count = imported.frames.length;
  if (count <= MAX_FRAMES) return imported;
  throw new InputError(
    `The file holds ${count} frames, and a step takes at most ${MAX_FRAMES}. Record just the exchange.`,
  );
}

/** When the field was on in a long recording, and what was sent meanwhile. */
export async function readFieldRecord({ path, channel }: { path: string; channel?: string }): Promise<FieldTrace> {
  return fieldTraceOf(pickChannel(await readCaptureFile(path), channel));
}
