// A sigrok session (.sr): a ZIP archive of `metadata` and numbered chunks of samples.
import { buffer } from 'node:stream/consumers';
import yauzl from 'yauzl';
import { InputError, messageOf } from '../../../core/errors.ts';
import type { Waveform } from '../../../core/signal/waveform.ts';
import { type CaptureFile, GIVE_SAMPLE_RATE, type LogicRecord, type ReadOptions } from '../capture-file.ts';
import type { Source } from '../source.ts';
import { decodeText, linesOf } from '../text.ts';
import { EdgeCollector, MAX_LOGIC_CHANNELS } from './logic.ts';

const MAX_ENTRIES = 100_000;
const MAX_METADATA_BYTES = 2 ** 16;
export const MAX_LOGIC_BYTES = 2 ** 31;
const RATE_PREFIXES: Record<string, number> = { '': 1, k: 1e3, m: 1e6, g: 1e9 };

interface Archive {
  source: Source;
  zip: yauzl.ZipFile;
  entries: Map<string, yauzl.Entry>;
}

/** `base-1`, `base-2` and so on, or in version 1 just `base`. */
function chunksNamed({ source, entries }: Archive, base: string): yauzl.Entry[] {
  const count = [...entries.keys()].filter((name) => name.startsWith(`${base}-`)).length;
  const names = count > 0 ? Array.from({ length: count }, (_, index) => `${base}-${index + 1}`) : [base];
  return names.map((name) => {
    const entry = entries.get(name);
    if (!entry) throw source.damaged(`its samples ${name.slice(0, 40)} are missing`);
    return entry;
  });
}

const sizeOf = (chunks: readonly yauzl.Entry[]): number => chunks.reduce((sum, each) => sum + each.uncompressedSize, 0);

/** The first device's settings. */
function settingsIn(text: string): Map<string, string> {
  const device = text.split(/^\[device .*$/m)[1] ?? '';
  return new Map(
    linesOf(device).flatMap((line) => {
      const [, key, value] = /^([^=]+)=(.*)$/.exec(line) ?? [];
      return key ? [[key.trim(), value!.trim()] as const] : [];
    }),
  );
}

function numbered(settings: Map<string, string>, prefix: string): [number: number, name: string][] {
  return [...settings].flatMap(([key, name]): [number, string][] =>
    new RegExp(`^${prefix}[1-9]\\d*$`).test(key) ? [[Number(key.slice(prefix.length)), name]] : [],
  );
}

async function readLogic(
  archive: Archive,
  settings: Map<string, string>,
  sampleInterval: number,
  { onProgress }: ReadOptions,
): Promise<LogicRecord | undefined> {
  const { source, zip } = archive;
  const probes = numbered(settings, 'probe');
  if (probes.length === 0) return undefined;
  const unit = Number(settings.get('unitsize'));
  if (!Number.isInteger(unit) || unit > MAX_LOGIC_CHANNELS / 8 || probes.some(([number]) => number > 8 * unit))
    throw source.damaged('its unit size does not fit its channels');
  const chunks = chunksNamed(archive, settings.get('capturefile') ?? 'logic-1');
  const size = sizeOf(chunks);
  if (size > MAX_LOGIC_BYTES) throw source.error(`unpacks to more than the limit of ${MAX_LOGIC_BYTES / 2 ** 30} GiB`);
  if (size < 2 * unit) throw source.error('holds no samples');

  const collector = new EdgeCollector(
    source,
    probes.map(([, name]) => name),
  );
  const channelOfBit = new Int8Array(8 * unit).fill(-1);
  for (const [index, [number]] of probes.entries()) channelOfBit[number - 1] = index;
  const held = new Int16Array(unit).fill(-1);
  let [sample, place] = [0, 0];
  function take(bytes: Uint8Array): void {
    for (let index = 0; index < bytes.length; index++) {
      const byte = bytes[index]!;
      if (byte !== held[place]) {
        for (let changed = sample === 0 ? 0xff : byte ^ held[place]!; changed; changed &= changed - 1) {
          const bit = 31 - Math.clz32(changed & -changed);
          const channel = channelOfBit[8 * place + bit]!;
          if (channel >= 0) collector.set(channel, ((byte >> bit) & 1) === 1, sample * sampleInterval);
        }
        held[place] = byte;
      }
      if (++place === unit) {
        place = 0;
        sample++;
      }
    }
  }
  for (const chunk of chunks) {
    for await (const bytes of await zip.openReadStreamPromise(chunk)) take(bytes);
    onProgress?.(Math.min(0.99, (sample * unit) / size));
  }
  return { channels: collector.finish(), sampleInterval, start: 0, end: (sample - 1) * sampleInterval };
}

async function readAnalogue(
  archive: Archive,
  [number, name]: [number, string],
  sampleInterval: number,
): Promise<Waveform> {
  const chunks = chunksNamed(archive, `analog-1-${number}`);
  const size = sizeOf(chunks);
  if (size % 4 !== 0 || size < 8) throw archive.source.damaged('an analogue channel ends within a sample');
  archive.source.reserve(size / 4);
  const bytes = new Uint8Array(size);
  let offset = 0;
  for (const chunk of chunks) {
    for await (const piece of await archive.zip.openReadStreamPromise(chunk)) {
      bytes.set(piece, offset);
      offset += piece.length;
    }
  }
  return { name, samples: new Float32Array(bytes.buffer), sampleInterval, startTime: 0 };
}

async function readSession(source: Source, zip: yauzl.ZipFile, options: ReadOptions): Promise<CaptureFile> {
  if (zip.entryCount > MAX_ENTRIES) throw source.error(`holds more than the limit of ${MAX_ENTRIES} files`);
  const archive: Archive = { source, zip, entries: new Map() };
  for await (const entry of zip.eachEntry()) archive.entries.set(entry.fileName, entry);
  const metadata = archive.entries.get('metadata');
  if (!metadata)
    throw source.error('is a zip archive or a workbook, and no sigrok session. Unpack it, or save the sheet as CSV');
  if (metadata.uncompressedSize > MAX_METADATA_BYTES) throw source.damaged('its metadata are too long');
  const settings = settingsIn(decodeText(await buffer(await zip.openReadStreamPromise(metadata))));

  const [, digits, prefix = ''] = /^([\d.]+) *([kmg]?)(hz)?$/i.exec(settings.get('samplerate') ?? '') ?? [];
  const rateHz = options.sampleRateHz ?? Number(digits) * RATE_PREFIXES[prefix.toLowerCase()]!;
  if (!(rateHz > 0 && Number.isFinite(rateHz))) throw source.error(`has no usable time base. ${GIVE_SAMPLE_RATE}`);
  const logic = await readLogic(archive, settings, 1 / rateHz, options);
  const channels: Waveform[] = [];
  for (const channel of numbered(settings, 'analog')) channels.push(await readAnalogue(archive, channel, 1 / rateHz));
  if (!logic && channels.length === 0) throw source.damaged('its metadata name no channel');
  return { format: 'sigrok session', channels, logic, notes: [] };
}

export async function readSigrok(source: Source, options: ReadOptions): Promise<CaptureFile> {
  const zip = await yauzl
    .openPromise(source.path, { autoClose: false })
    .catch(() =>
      Promise.reject(
        source.error('is a zip archive that is truncated or damaged. If it is a workbook, save the sheet as CSV'),
      ),
    );
  try {
    return await readSession(source, zip, options);
  } catch (error) {
    throw error instanceof InputError ? error : source.damaged(messageOf(error).replace(/\.$/, ''));
  } finally {
    zip.close();
  }
}
