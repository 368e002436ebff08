import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { corpusPath } from '../../testing/outside.ts';
import { readCaptureFile } from './read.ts';
import { summarise } from './summary.ts';
import { orRefusal, scratchReader } from './testing/read.ts';

const listOf = (context, ...parts) => JSON.parse(readFileSync(corpusPath(context, ...parts), 'utf8'));
const within = (value, tolerance) =>
  expect.toSatisfy((got) => Math.abs(got - value) <= tolerance, `within ${tolerance} of ${value}`);

test('files from real oscilloscopes read as their makers meant', async (context) => {
  for (const { file, channels, refused } of listOf(context, 'scope', 'expected.json')) {
    const reading = readCaptureFile(corpusPath(context, 'scope', file));
    if (refused) {
      await expect(reading).rejects.toThrow(/truncated/);
      continue;
    }
    const expected = channels.map(({ samples, sampleInterval, startTime, min, max }) => ({
      samples,
      sampleInterval: within(sampleInterval, 1e-3 * sampleInterval),
      startTime: within(startTime, 1.5 * sampleInterval),
      min: within(min, 1e-5 * (max - min)),
      max: within(max, 1e-5 * (max - min)),
      clipped: false,
    }));
    expect(summarise(await reading).channels.slice(0, channels.length), file).toMatchObject(expected);
  }
});

test('real sequences and sweeps read as their makers meant', async (context) => {
  for (const [file, known] of Object.entries(listOf(context, 'scope', 'by-hand.json'))) {
    const { channels, sweep } = await readCaptureFile(corpusPath(context, 'scope', file));
    if (known.points) {
      const { frequencyHz, s11Real, s11Imaginary } = sweep;
      const magnitudes = s11Real.map((real, index) => Math.hypot(real, s11Imaginary[index]));
      const dip = magnitudes.indexOf(Math.min(...magnitudes));
      const got = [
        frequencyHz.length,
        frequencyHz[0],
        frequencyHz.at(-1),
        frequencyHz[dip],
        magnitudes[dip],
        s11Real[0],
        s11Imaginary[0],
      ];
      const wanted = [
        known.points,
        known.first_hz,
        known.last_hz,
        known.min_abs_s11_at_hz,
        known.min_abs_s11,
        ...known.first_s11,
      ];
      expect(got, file).toEqual(wanted.map((value) => within(value, 1e-9 * Math.abs(value))));
      continue;
    }
    const [{ samples, segmentStarts, sampleInterval, startTime }] = channels;
    const [first] = known.channels;
    expect([segmentStarts.length, sampleInterval, startTime], file).toEqual([
      first.segments ?? known.channels.length,
      within(first.sample_interval_s, 1e-14),
      within(first.first_time_s, 1e-14),
    ]);
    expect(samples).toHaveLength(first.sample_count * known.channels.length);
    for (const [index, { sample_count, min_v, max_v, first_values }] of known.channels.entries()) {
      const part = samples.subarray(segmentStarts[index], segmentStarts[index] + sample_count);
      expect([Math.min(...part), Math.max(...part), ...part.subarray(0, 3)], file).toEqual(
        [min_v, max_v, ...first_values].map((value) => within(value, 1e-6 * Math.abs(value))),
      );
    }
  }
});

test('real traces give their frames, and show their type unaided', async (context) => {
  for (const { file, args, frames } of listOf(context, 'traces', 'expected.json')) {
    const trace = await readCaptureFile(corpusPath(context, 'traces', file));
    expect(trace.frames, file).toMatchObject(frames.map((frame) => ({ ...frame, type: args[1] })));
  }
});

test('real binary files are refused when cut', async (context) => {
  const read = scratchReader();
  for (const { file } of listOf(context, 'scope', 'expected.json').filter(({ file }) => !/\.csv$/i.test(file))) {
    const bytes = readFileSync(corpusPath(context, 'scope', file));
    for (const share of [0.001, 0.3, 0.9])
      expect(await orRefusal(read(bytes.subarray(0, share * bytes.length))), `${file} at ${share}`).toBeUndefined();
  }
});
