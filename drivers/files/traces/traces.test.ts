import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fromHex, toHex } from '../../../core/hex.ts';
import { needProgram } from '../../../testing/outside.ts';
import { scratchFile } from '../../../testing/scratch.ts';
import { damaged } from '../testing/damage.ts';
import { orRefusal, read, scratchReader } from '../testing/read.ts';
import { array, struct } from '../testing/writers.ts';
import { writePcapng } from './write-pcapng.ts';

const frame = (direction, hex, start) => ({ start, end: start, direction, hex, type: 'A', bitRate: 106 });
const SELECTION = [
  ['pcd', '26'],
  ['picc', '0400'],
  ['pcd', '9320'],
  ['picc', '0102030404'],
  ['pcd', 'E0803173'],
].map(([direction, hex], index) => frame(direction, hex, (index - 1) * 1e-3));

function record(time, hex, parity, fromCard = false) {
  const header = struct(8, [
    [0, 'Uint32', time],
    [4, 'Uint16', 1000],
    [6, 'Uint16', hex.length / 2 + (fromCard ? 0x8000 : 0)],
  ]);
  return Buffer.concat([header, fromHex(hex + parity)]);
}
const TRACE = Buffer.concat([
  record(13560, '52', '00'),
  record(27120, '0400', '40', true),
  record(40680, '9320', '00'),
]);

function pcap(packets, { little = true, linkType = 264 } = {}) {
  const records = packets
    .map(fromHex)
    .flatMap((bytes, index) => [array('Uint32', [9, 500 * index, bytes.length, bytes.length], little), bytes]);
  return Buffer.concat([array('Uint32', [0xa1b2c3d4, 0, 0, 0, 0xffff, linkType], little), ...records]);
}

describe('a Proxmark3 trace', () => {
  test('gives times, short frames and parity, and is marked as unfit for timing', async () => {
    const { frames, frameTiming } = await read(TRACE);
    expect(frames).toMatchObject([
      { start: 1e-3, direction: 'pcd', type: 'A', hex: '52', lastByteBits: 7 },
      { start: 2e-3, direction: 'picc', hex: '0400', parityOk: true },
      { hex: '9320', parityOk: false },
    ]);
    expect(frameTiming).toBe('approximate');
  });

  test('of Type B is known by its CRC, and its times are unreliable', async () => {
    expect(await read(record(0, '05000071FF', '00'))).toMatchObject({
      frames: [{ type: 'B' }],
      frameTiming: 'unreliable',
    });
  });

  test('asks for the type where nothing shows it', async () => {
    await expect(read(record(0, '9320', '80'))).rejects.toThrow(/Give the type/);
    expect((await read(record(0, '9320', '80'), { type: 'A' })).frames[0].type).toBe('A');
  });

  test('is refused when cut in a frame', () =>
    expect(read(TRACE.subarray(0, -2))).rejects.toThrow(/middle of frame 3/));
});

describe('pcap', () => {
  test.each([true, false])(
    'is read in either byte order, without field events, and with dropped CRCs made up',
    async (little) => {
      const file = await read(pcap(['00FC0000', '00FE000126', '00FA0002E080'], { little }));
      expect(file.frames).toMatchObject([
        { hex: '26', start: 5e-4 },
        { hex: 'E0803173', start: 1e-3 },
      ]);
      expect(file).toMatchObject({
        frameTiming: 'unreliable',
        notes: expect.arrayContaining([expect.stringMatching(/dropped CRCs/)]),
      });
    },
  );

  test('marks a frame of which only a part was kept', async () => {
    expect((await read(pcap(['00FE0004E080']), { type: 'A' })).frames[0].damage).toMatch(/2 of its 4/);
  });

  test('of another link type is refused', () =>
    expect(read(pcap(['00'], { linkType: 1 }))).rejects.toThrow(/link type 1,/));
});

describe('pcapng', () => {
  test('gives back any frames', async () => {
    const read = scratchReader();
    const any = fc.tuple(
      fc.constantFrom('pcd', 'picc'),
      fc.uint8Array({ minLength: 1, maxLength: 300 }).map(toHex),
      fc.double({ min: -10, max: 100, noNaN: true }),
    );
    const property = fc.asyncProperty(fc.array(any, { minLength: 1 }), async (written) => {
      const { frames } = await read(writePcapng(written.map((parts) => frame(...parts))), { type: 'A' });
      expect(frames).toMatchObject(
        written.map(([direction, hex, start]) => ({ direction, hex, start: expect.closeTo(start - written[0][2], 8) })),
      );
    });
    await fc.assert(property, { numRuns: 50 });
  });

  test('is refused when cut in a block', () =>
    expect(read(writePcapng(SELECTION).subarray(0, -4))).rejects.toThrow(/truncated/));

  test('is dissected by tshark', { timeout: 60_000 }, (context) => {
    needProgram(context, 'tshark');
    const fields = ['frame.time_relative', '_ws.col.Info', 'iso14443.crc.status'].flatMap((field) => ['-e', field]);
    const path = scratchFile('frames.pcapng', writePcapng(SELECTION));
    const output = execFileSync('tshark', ['-n', '-r', path, '-T', 'fields', ...fields], {
      encoding: 'utf8',
      stdio: 'pipe',
    });
    expect(output.trim().split(/\s+/).join(' ')).toBe(
      '0.000000000 REQA 0.001000000 ATQA 0.002000000 Anticollision 0.003000000 UID 0.004000000 RATS 1',
    );
  });
});

test.each([
  ['Proxmark3', TRACE],
  ['pcap', pcap(['00FE000126', '00FF00020400'])],
  ['pcapng', writePcapng(SELECTION)],
])('a damaged %s file is read or refused', async (_, whole) => {
  const read = scratchReader();
  const property = fc.asyncProperty(damaged(whole), fc.nat(20), async (bytes, cut) => {
    expect((await orRefusal(read(bytes.subarray(0, bytes.length - cut))))?.frames?.length ?? 0).toBeLessThanOrEqual(5);
  });
  await fc.assert(property, { numRuns: 200 });
});
