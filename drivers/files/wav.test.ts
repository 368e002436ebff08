import fc from 'fast-check';
import { expect, test } from 'vitest';
import { damaged } from './testing/damage.ts';
import { orRefusal, read, scratchReader, valuesOf } from './testing/read.ts';
import { array, struct, wav } from './testing/writers.ts';

const MONO = wav(array('Int16', [0, 16384, -8192]));

test.each([
  [1, 8, array('Uint8', [128, 192, 96])],
  [1, 16, array('Int16', [0, 16384, -8192])],
  [1, 24, Buffer.from('0000000000400000e0', 'hex')],
  [1, 32, array('Int32', [0, 2 ** 30, -(2 ** 29)])],
  [3, 32, array('Float32', [0, 0.5, -0.25])],
  [3, 64, array('Float64', [0, 0.5, -0.25])],
])('reads format %i of %i bits', async (tag, bits, data) => {
  const [channel] = (await read(wav(data, { tag, bits }))).channels;
  expect([valuesOf(channel), channel.sampleInterval]).toEqual([[0, 0.5, -0.25], 1e-7]);
});

test('takes the length of RF64 from its own chunk', async () => {
  const sizes = struct(36, [
    [0, 'text', 'ds64'],
    [4, 'Uint32', 28],
    [16, 'Uint32', 4],
  ]);
  const bytes = Buffer.concat([
    Buffer.from('RF64....WAVE'),
    sizes,
    MONO.subarray(12, 40),
    array('Int32', [-1]),
    MONO.subarray(44),
  ]);
  expect(valuesOf((await read(bytes)).channels[0])).toEqual([0, 0.5]);
});

test('tells IQ from two carriers, unless told', async () => {
  const stereo = (second) => {
    const phases = Array.from({ length: 200_000 }, (_, index) => 0.85 * index);
    return wav(Buffer.from(Float32Array.from(phases.flatMap((phase) => [Math.cos(phase), second(phase)])).buffer), {
      tag: 3,
      bits: 32,
      channels: 2,
      rate: 1e8,
    });
  };
  const [iq, carriers] = [stereo(Math.sin), stereo((phase) => 0.5 * Math.cos(phase))];
  const { channels, notes } = await read(iq);
  expect([channels.length, channels[0].quadrature[199_999], notes.length]).toEqual([
    1,
    Math.fround(Math.sin(0.85 * 199_999)),
    1,
  ]);
  expect((await read(iq, { iq: false })).channels).toHaveLength(2);
  expect((await read(carriers)).channels).toHaveLength(2);
  expect((await read(carriers, { iq: true })).channels).toHaveLength(1);
  await expect(read(MONO, { iq: true })).rejects.toThrow(/exactly two channels/);
});

test('is clipped when it dwells at full scale, not when it touches it', async () => {
  expect((await read(wav(array('Int16', [0, 32767, 0, -32768])))).channels[0].clipped).toBeUndefined();
  expect((await read(wav(array('Int16', [0, 32767, 32767, 32767])))).channels[0].clipped).toBe(true);
});

test('is refused when cut anywhere, and read or refused when damaged', async () => {
  const read = scratchReader();
  for (let length = 12; length < MONO.length; length++)
    await expect(read(MONO.subarray(0, length))).rejects.toThrow(/truncated/);
  const property = fc.asyncProperty(damaged(MONO), async (bytes) => {
    expect((await orRefusal(read(bytes)))?.channels[0]?.samples.length ?? 0).toBeLessThanOrEqual(6);
  });
  await fc.assert(property, { numRuns: 200 });
});
