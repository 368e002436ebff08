import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { toHex } from '../../../core/hex.ts';
import { decodeLines } from '../../../core/iso7816/decode/decode.ts';
import { bytesOf } from '../../../core/iso7816/frame.ts';
import { card, framesOf, linesOf, reader } from '../../../core/iso7816/testing/lines.ts';
import { contactLinesOf } from '../contact-lines.ts';
import { readProfile } from '../profile.ts';
import { damaged } from '../testing/damage.ts';
import { saleaeOf, scopeCsvOf, sigrokFiles, vcdOf, voltsOf, zipOf } from '../testing/logic-writers.ts';
import { orRefusal, read, scratchReader } from '../testing/read.ts';

const lines = linesOf(framesOf([card('3B00'), reader('FF00FF', { delay: 13 })]), { sampleInterval: 1 / 8e6 });
const { io, clk, rst } = lines;
const FRAMES = ['', '3B00', 'FF00FF'];
const bytesIn = (file, chosen = {}) =>
  decodeLines(contactLinesOf(file, chosen)).frames.map((frame) => toHex(bytesOf(frame)));
const small = [
  { a: { startsHigh: true, edges: [2e-6, 5e-6] }, b: { startsHigh: false, edges: [3e-6] } },
  { sampleInterval: 1e-6, start: 0, end: 20e-6 },
];

describe.each([
  ['sigrok session', (...record) => zipOf(sigrokFiles(...record))],
  ['Value change dump', vcdOf],
  ['Saleae CSV', saleaeOf],
])('%s', (format, write) => {
  test('gives the edges, and the contacts are found by number or unaided', async () => {
    const file = await read(await write({ 'Channel 0': rst, 'Channel 2': clk, 'Channel 5': io }, lines));
    expect(file.format).toBe(format);
    expect(file.logic.channels.map(({ edges }) => edges.length)).toEqual(
      [rst, clk, io].map(({ edges }) => edges.length),
    );
    expect(bytesIn(file, { io: '5', clk: '2', rst: '0' })).toEqual(FRAMES);
    expect(contactLinesOf(file, {})).toMatchObject({
      io: { name: 'Channel 5' },
      clk: { name: 'Channel 2' },
      rst: undefined,
    });
    expect(() => contactLinesOf(file, { io: '1' })).toThrow(/no channel 1. It has: Channel 0, Channel 2, Channel 5/);
    expect(() => contactLinesOf(file, { io: '2', clk: '2' })).toThrow(/different channels/);
  });

  test('is read or refused in one line, whatever its damage', async () => {
    const reading = scratchReader();
    await fc.assert(
      fc.asyncProperty(damaged(Buffer.from(await write(...small))), async (bytes) => {
        const file = await orRefusal(reading(bytes));
        for (const { edges } of file?.logic?.channels ?? []) expect([...edges]).toEqual([...edges.toSorted()]);
      }),
    );
  });
});

test('an oscilloscope’s channels count from 1', async () => {
  const file = await read(scopeCsvOf({ CH1: voltsOf(clk, lines), CH2: voltsOf(io, lines) }, lines.sampleInterval));
  expect(bytesIn(file, { io: '2', clk: '1' })).toEqual(FRAMES);
});

test('a sigrok session may hold voltages, and must hold all its chunks', async () => {
  const metadata = '[device 1]\nsamplerate=8 MHz\ntotal analog=1\nanalog1=I/O\n';
  expect(bytesIn(await read(await zipOf({ metadata, 'analog-1-1-1': voltsOf(io, lines).buffer })))).toEqual(FRAMES);
  const { 'logic-1-4': _, ...holed } = sigrokFiles(...small);
  await expect(read(await zipOf(holed))).rejects.toThrow(/logic-1-4 are missing/);
  await expect(read(await zipOf({ 'sheet.xml': '<a/>' }))).rejects.toThrow(/workbook/);
});

test('a value change dump may hold vectors, comments and floating levels', async () => {
  const header = '$timescale 1us $end\n$var wire 1 ! io $end\n$var reg 8 " bus [7:0] $end\n$enddefinitions $end\n';
  const { logic, notes } = await read(
    `${header}#0\n$dumpvars\nx!\nb0 "\n$end\n#1 z!\n$comment #0 1! $end\n#4\nb0 !\nb101 "\n#6 1!\n#9\n`,
  );
  expect(logic).toMatchObject({
    channels: [{ name: 'io', startsHigh: true, edges: Float64Array.of(4e-6, 6e-6) }],
    end: 9e-6,
  });
  expect(notes).toContainEqual(expect.stringMatching(/1 variable of more than one bit/));
  await expect(read(`${header}#5 1!\n#4 0!\n`)).rejects.toThrow(/"#4" does not follow/);
  await expect(read(header.slice(0, 40))).rejects.toThrow(/truncated/);
});

test('a list of changes reads alike with semicolons and decimal commas, and gives away its sample rate', async () => {
  const odd = linesOf(
    framesOf([card('3B00')]).map((frame) => ({ ...frame, clockHz: 1.9e6 })),
    { sampleInterval: 1 / 24e6 },
  );
  const text = saleaeOf({ IO: odd.io, CLK: odd.clk }, odd);
  const [plain, european] = [
    await read(text),
    await read(`My card\r\n${text.replaceAll(',', ';').replaceAll('.', ',')}`),
  ];
  expect(european.logic).toEqual(plain.logic);
  expect(plain.logic.sampleInterval * 24e6).toBeCloseTo(1, 1);
});

test('a profile is the column that holds no positions, in mm or µm', async () => {
  const { save } = scratchReader();
  expect(await readProfile(save('x (mm);z (µm)\r\n0;780\r\n0,5;805,5\r\n1;782\r\n'))).toEqual(
    [0.78, 0.8055, 0.782].map((each) => expect.closeTo(each, 6)),
  );
  expect(await readProfile(save('0.78\n0.80\n0.79\n'))).toEqual([0.78, 0.8, 0.79]);
  expect(await readProfile(save('z,x\n0.78,0.0\n0.80,0.5\n0.79,1.0\n'))).toEqual([0.78, 0.8, 0.79]);
  await expect(readProfile(save('x\n0.0\n0.5\n1.0\n'))).rejects.toThrow(/no heights/);
  await expect(readProfile(save('x,z\nn/a,0.78\n0.5,0.8\n1.0,0.81\n1.5,0.79\n'))).rejects.toThrow(/first row/);
});
