// Infiniium's HDF5: /Waveforms/NAME holds the scales as attributes, and "NAMEData" or one "NAME SegNData" a segment.
import h5wasm, { type Dataset, type Group } from 'h5wasm/node';
import { InputError } from '../../../core/errors.ts';
import type { Waveform } from '../../../core/signal/waveform.ts';
import type { CaptureFile } from '../capture-file.ts';
import { checkScale, equalSegments, type Scale, scaleCodes, tameOverloads } from '../samples.ts';
import type { Source } from '../source.ts';
import { spectrumError, unitNotes } from '../wording.ts';

const SLICE_SAMPLES = 2 ** 22;
const H5T_FLOAT = 1;
/** Infiniium keeps the codes from 32672 up for holes and for clipping. */
const WORD_RAILS = [-32736, 32672] as const;

function attribute(group: Group, name: string): unknown {
  const value = group.attrs[name]?.value;
  return Array.isArray(value) || ArrayBuffer.isView(value) ? (value as ArrayLike<unknown>)[0] : value;
}

function datasetsOf(group: Group): Dataset[] {
  const names = group.keys().filter((key) => key.endsWith('Data'));
  names.sort(new Intl.Collator('en', { numeric: true }).compare);
  return names.map((key) => group.get(key)).filter((entry) => entry instanceof h5wasm.Dataset);
}

function fillFrom(dataset: Dataset, target: Float32Array, scale: Scale): number {
  // A compressed chunk is unpacked whole, so a slice is never smaller than one.
  const step = Math.max(SLICE_SAMPLES, dataset.metadata.chunks?.[0] ?? 0);
  let overloads = 0;
  for (let from = 0; from < target.length; from += step) {
    const part = target.subarray(from, from + step);
    overloads += scaleCodes(dataset.slice([[from, from + part.length]]) as ArrayLike<number>, 1, part, scale);
  }
  return overloads;
}

function readChannel(source: Source, name: string, group: Group): Waveform {
  const number = (key: string): number => Number(attribute(group, key));
  const datasets = datasetsOf(group);
  const count = datasets[0]?.shape?.[0] ?? 0;
  if (
    count === 0 ||
    datasets.some(({ shape }) => shape?.length !== 1 || shape[0] !== count) ||
    number('NumPoints') > count
  )
    throw source.damaged(`${name} does not hold the samples that it announces`);
  const { type, size } = datasets[0]!.metadata;
  // Floats are volts already, although the attributes give a scale for them too.
  const scale: Scale =
    type === H5T_FLOAT
      ? {}
      : { gain: number('YInc'), bias: number('YOrg'), rails: size === 1 ? [-128, 127] : WORD_RAILS };
  checkScale(source, scale);
  source.reserve(count * datasets.length);
  const samples = new Float32Array(count * datasets.length);
  const overloads = datasets.reduce(
    (sum, dataset, index) => sum + fillFrom(dataset, samples.subarray(index * count, (index + 1) * count), scale),
    0,
  );
  if (overloads > 0) tameOverloads(samples);
  return {
    name,
    samples,
    sampleInterval: number('XInc'),
    startTime: number('XOrg'),
    ...equalSegments(datasets.length, count),
    ...(overloads > 0 && { clipped: true }),
  };
}

function readWaveforms(source: Source, file: Group): CaptureFile {
  const waveforms = file.keys().includes('Waveforms') ? file.get('Waveforms') : null;
  if (!(waveforms instanceof h5wasm.Group))
    throw source.error('is an HDF5 file, but not one that a Keysight oscilloscope saved');
  const groups = waveforms.keys().flatMap((name) => {
    const group = waveforms.get(name);
    return group instanceof h5wasm.Group && !/hertz|hz/i.test(String(attribute(group, 'XUnits')))
      ? [{ name, group }]
      : [];
  });
  if (groups.length === 0) throw spectrumError(source);
  return {
    format: 'Keysight .h5',
    channels: groups.map(({ name, group }) => readChannel(source, name, group)),
    notes: groups.flatMap(({ name, group }) => unitNotes(name, String(attribute(group, 'YUnits') ?? ''))),
  };
}

export async function read(source: Source): Promise<CaptureFile> {
  // Without this the library prints its faults and carries on.
  (await h5wasm.ready).activate_throwing_error_handler();
  try {
    const file = new h5wasm.File(source.path, 'r');
    try {
      return readWaveforms(source, file);
    } finally {
      file.close();
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw /truncated file/.test(String(error))
      ? source.error('is truncated: it is shorter than its HDF5 header says')
      : source.damaged('its HDF5 structure cannot be read');
  }
}
