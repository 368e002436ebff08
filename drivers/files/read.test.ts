import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratchFile, scratchFolder } from '../../testing/scratch.ts';
import { MAX_FILE_BYTES, MAX_SAMPLES } from './capture-file.ts';
import { pickChannel, readCaptureFile } from './read.ts';
import { withSource } from './source.ts';
import { orRefusal, read, scratchReader } from './testing/read.ts';
import { array, wav } from './testing/writers.ts';

test('names the cause where there is nothing to read', async () => {
  await expect(read('')).rejects.toThrow('capture.dat is empty.');
  await expect(readCaptureFile(scratchFolder())).rejects.toThrow(/it is a folder/);
  await expect(readCaptureFile(join(scratchFolder(), 'none'))).rejects.toThrow(/no such file/);
  await expect(read('PK\x03\x04\0\0\0\0\0\0')).rejects.toThrow(/save the sheet as CSV/);
  await expect(read(Buffer.alloc(5000))).rejects.toThrow(/not in a format/);
  await expect(read('1,'.repeat(400_000))).rejects.toThrow(/one sample a row/);
});

test('refuses any noise', async () => {
  const read = scratchReader();
  const property = fc.asyncProperty(fc.uint8Array({ size: 'large' }), async (bytes) => {
    expect(await orRefusal(read(bytes))).toBeUndefined();
  });
  await fc.assert(property, { numRuns: 200 });
});

test.skipIf(process.platform === 'win32')('takes a sparse file at the size limit, and not a byte more', async () => {
  const path = scratchFile('long.wav', wav(array('Int16', [1, 2])));
  truncateSync(path, MAX_FILE_BYTES);
  expect((await readCaptureFile(path)).channels[0].samples).toHaveLength(2);
  truncateSync(path, MAX_FILE_BYTES + 1);
  await expect(readCaptureFile(path)).rejects.toThrow('larger than the limit of 4 GiB');
});

test('counts the samples of all channels against one limit', async () => {
  await withSource(scratchFile('any', 'x'), (source) => {
    source.reserve(MAX_SAMPLES - 1);
    source.reserve(1);
    expect(() => source.reserve(1)).toThrow('limit of 400 million samples');
  });
});

test('a given sample rate replaces the file’s, and a note says so', async () => {
  const data = array('Int16', [1, 2]);
  expect(await read(wav(data), { sampleRateHz: 2e7 })).toMatchObject({
    channels: [{ sampleInterval: 5e-8 }],
    notes: [expect.stringContaining('10 MHz')],
  });
  await expect(read(wav(data, { rate: 0 }))).rejects.toThrow(/no usable time base/);
  await expect(read(wav(data), { sampleRateHz: 0 })).rejects.toThrow(/must be a positive/);
});

test('a channel is picked by name or by number', async () => {
  const file = await read('Time,Field,Sense\n0,1,2\n1e-9,3,4\n');
  expect([undefined, 'sense', '2'].map((channel) => pickChannel(file, channel).name)).toEqual([
    'Field',
    'Sense',
    'Sense',
  ]);
  expect(() => pickChannel(file, '3')).toThrow('It has: Field, Sense.');
  expect(() => pickChannel({ channels: [], frames: [] })).toThrow(/a trace of frames/);
});
