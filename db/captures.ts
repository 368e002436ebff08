// A stored capture is gzip around one line of JSON, then little-endian float32 samples, then any quadrature samples.
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import type { Evidence, EvidenceSet, StoredEvidence } from '../core/evidence.ts';
import type { Waveform } from '../core/signal/waveform.ts';
import type { EvidenceStore } from './evidence-store.ts';

const MAX_CAPTURE_BYTES = 2 ** 31;

interface Header extends Omit<Waveform, 'samples' | 'quadrature'> {
  format: 'cardbench-capture';
  version: 1;
  count: number;
}

export async function encodeWaveform({ samples, quadrature, ...rest }: Waveform): Promise<Uint8Array> {
  const header: Header = { format: 'cardbench-capture', version: 1, count: samples.length, ...rest };
  const parts = (quadrature ? [samples, quadrature] : [samples]).map(
    (part) => new Uint8Array(part.buffer, part.byteOffset, part.byteLength),
  );
  return promisify(gzip)(Buffer.concat([Buffer.from(`${JSON.stringify(header)}\n`), ...parts]), { level: 1 });
}

export async function decodeWaveform(stored: Uint8Array): Promise<Waveform> {
  const bytes = await promisify(gunzip)(stored, { maxOutputLength: MAX_CAPTURE_BYTES });
  const bodyStart = bytes.indexOf('\n') + 1;
  const {
    format: _format,
    version: _version,
    count,
    ...rest
  }: Header = JSON.parse(bytes.toString('utf8', 0, bodyStart));
  const values = new Float32Array(new Uint8Array(bytes.subarray(bodyStart)).buffer);
  return {
    ...rest,
    samples: values.subarray(0, count),
    ...(values.length > count && { quadrature: values.subarray(count) }),
  };
}

async function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  convert: (value: From) => Promise<To>,
): Promise<Record<string, To>> {
  return Object.fromEntries(
    await Promise.all(Object.entries(record).map(async ([key, value]) => [key, await convert(value)])),
  );
}

/** Puts captures into the evidence store. Smaller evidence stays in the record. */
export function storeEvidence(files: EvidenceStore, evidence: EvidenceSet): Promise<Record<string, StoredEvidence>> {
  return mapValues(evidence, async (item): Promise<StoredEvidence> => {
    if (item.kind !== 'capture') return item;
    const { waveform, ...rest } = item;
    const sha256 = await files.put(await encodeWaveform(waveform));
    return { ...rest, sha256, samples: waveform.samples.length, sampleInterval: waveform.sampleInterval };
  });
}

export function loadEvidence(
  files: Pick<EvidenceStore, 'get'>,
  stored: Readonly<Record<string, StoredEvidence>>,
): Promise<EvidenceSet> {
  return mapValues(stored, async (item): Promise<Evidence> => {
    if (item.kind !== 'capture') return item;
    const { sha256, samples: _samples, sampleInterval: _sampleInterval, ...rest } = item;
    return { ...rest, waveform: await decodeWaveform(await files.get(sha256)) };
  });
}
