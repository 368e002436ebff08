import { InputError } from '../../core/errors.ts';
import type { Waveform } from '../../core/signal/waveform.ts';
import { formatValue } from '../../core/units.ts';
import { type CaptureFile, GIVE_SAMPLE_RATE, type ReadOptions } from './capture-file.ts';
import { readerOf } from './formats.ts';
import { joinIq } from './iq.ts';
import { type Source, withSource } from './source.ts';

/** From one sample in a quarter of an hour to a thousand a picosecond. Anything else is a damaged header. */
const isInterval = (seconds: number): boolean => seconds >= 1e-15 && seconds <= 1e3;

function withTimeBase(source: Source, file: CaptureFile, { sampleRateHz }: ReadOptions): CaptureFile {
  const notes = new Set(file.notes);
  const channels = file.channels.map((channel) => {
    const { sampleInterval, startTime } = channel;
    if (!Number.isFinite(startTime)) throw source.damaged('its start time is not a number');
    if (!sampleRateHz) {
      if (!isInterval(sampleInterval)) throw source.error(`has no usable time base. ${GIVE_SAMPLE_RATE}`);
      return channel;
    }
    if (isInterval(sampleInterval) && Math.abs(sampleInterval * sampleRateHz - 1) > 1e-6)
      notes.add(`The given sample rate replaces the file's own, ${formatValue(1 / sampleInterval, 'Hz')}.`);
    return { ...channel, sampleInterval: 1 / sampleRateHz };
  });
  return { ...file, channels, notes: [...notes] };
}

function withIq(source: Source, file: CaptureFile, { iq }: ReadOptions): CaptureFile {
  const [first, second, third] = file.channels;
  const isPair = first && second && !third && first.samples.length === second.samples.length;
  if (iq && !isPair) throw source.error('does not hold exactly two channels, so it cannot be read as I and Q');
  return isPair && (iq ?? `${first.name}${second.name}`.toUpperCase() === 'IQ')
    ? { ...file, channels: [joinIq(first, second)] }
    : file;
}

/** Reads a capture file. Its format is known by its content, never by its name. */
export async function readCaptureFile(path: string, options: ReadOptions = {}): Promise<CaptureFile> {
  if (options.sampleRateHz !== undefined && !isInterval(1 / options.sampleRateHz))
    throw new InputError('The sample rate must be a positive number of samples a second.');
  const read = async (source: Source): Promise<CaptureFile> => {
    const file = await (await readerOf(source))(source, options);
    options.onProgress?.(1);
    return withIq(source, withTimeBase(source, file, options), options);
  };
  return withSource(path, read, options.onProgress);
}

/** `channel` counts from 1, or is a channel's name. */
export function pickChannel({ channels, frames, logic }: CaptureFile, channel?: string): Waveform {
  if (channels.length === 0 && logic) throw new InputError('The file holds logic levels, not voltages.');
  if (channels.length === 0)
    throw new InputError(`The file holds ${frames ? 'a trace of frames' : 'a frequency sweep'}, not a waveform.`);
  const picked =
    channels.find(({ name }) => name.toLowerCase() === channel?.toLowerCase()) ?? channels[Number(channel ?? 1) - 1];
  if (!picked)
    throw new InputError(`The file has no channel ${channel}. It has: ${channels.map(({ name }) => name).join(', ')}.`);
  return picked;
}
