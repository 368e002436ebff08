import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fromHex, toHex } from '../hex.ts';
import { encodeAtr, layoutOf, parseAtr } from './atr.ts';
import { explainAtr } from './atr-words.ts';
import { decodeBlock, encodeBlock, framed } from './block.ts';
import { characterIn, inOtherConvention, levelsOf } from './character.ts';
import { confirms, decodePps, encodePps } from './pps.ts';
import { timesOf } from './times.ts';

const atrOf = (hex) => parseAtr(fromHex(hex));
const flipped = (bytes, at, bit) => bytes.with(at % bytes.length, bytes[at % bytes.length] ^ (1 << bit));
const convention = fc.constantFrom('direct', 'inverse');

describe('characters', () => {
  test('TS has the standard’s shape in both conventions', () => {
    const shape = (levels) => levels.map((high) => (high ? 'H' : 'L')).join('');
    expect(shape(levelsOf(0x3b, 'direct'))).toBe('LHHLHHHLLH');
    expect(shape(levelsOf(0x3f, 'inverse'))).toBe('LHHLLLLLLH');
    expect(inOtherConvention(0x3f)).toBe(0x03);
  });

  test('any byte survives, and so does a wrong parity', () => {
    fc.assert(
      fc.property(fc.nat(255), convention, fc.boolean(), (byte, convention, badParity) => {
        expect(characterIn(levelsOf(byte, convention, badParity), convention)).toEqual({ byte, badParity });
      }),
    );
  });
});

describe('the ATR', () => {
  const content = fc.record({
    convention,
    protocols: fc.constantFrom([1], [0, 1]),
    rate: fc.constantFrom(0x11, 0x18, 0x96, 0xd9),
    extraGuard: fc.nat(255),
    wi: fc.integer({ min: 1, max: 255 }),
    ifsc: fc.integer({ min: 1, max: 254 }),
    cwi: fc.nat(15),
    bwi: fc.nat(9),
    crc: fc.boolean(),
    clockStop: fc.constantFrom('none', 'low', 'high', 'either'),
    classes: fc.subarray(['A', 'B', 'C'], { minLength: 1 }),
    programming: fc.record({ volts: fc.integer({ min: 5, max: 25 }), amperes: fc.constantFrom(0.025, 0.05, 0.1) }),
    historical: fc.array(fc.nat(255), { maxLength: 15 }),
  });

  test('gives back what it was made from, and knows its length from its first bytes', () => {
    fc.assert(
      fc.property(content, ({ historical, ...fields }) => {
        const bytes = encodeAtr({ ...fields, historical });
        expect(parseAtr(bytes)).toMatchObject({ ...fields, length: bytes.length, problems: [], warnings: [] });
        for (let cut = 0; cut < bytes.length; cut++)
          expect(layoutOf(bytes.subarray(0, cut)).length).toBeGreaterThan(cut);
      }),
    );
  });

  test('is refused with any one bit flipped after TS', () => {
    fc.assert(
      fc.property(content, fc.nat(), fc.nat(7), (fields, at, bit) => {
        const [ts, ...rest] = encodeAtr(fields);
        const atr = parseAtr(Uint8Array.of(ts, ...flipped(rest, at, bit)));
        // A flip may leave T=0 alone on offer, and then there is no check byte.
        if (atr.hasCheckByte) expect(atr.problems).not.toEqual([]);
      }),
    );
  });

  test('has every byte explained once, whatever the bytes', () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 50, size: 'max' }), (bytes) => {
        const parts = explainAtr(bytes, parseAtr(bytes));
        expect(parts.map(({ hex }) => hex).join('')).toBe(toHex(bytes));
        for (const { meaning } of parts) expect(meaning).not.toMatch(/undefined|NaN|^$/);
      }),
      { numRuns: 500 },
    );
  });

  test.each([
    ['3B', /ends before its interface bytes/],
    ['0300', /TS is 03.*inverse/],
    ['3B0231', /1 byte of the 4 announced missing/],
    ['3B8001', /TCK is missing/],
    ['3B800180', /TCK is 80, but must be 81/],
    ['3B013130', /must be absent when only T=0/],
    ['3B00FFFF', /2 bytes beyond/],
    [`3B8F${'80'.repeat(16)}00${'00'.repeat(15)}`, /announces 34 bytes/],
  ])('names what is wrong with %s', (hex, problem) => {
    expect(atrOf(hex).problems).toEqual([expect.stringMatching(problem)]);
  });

  test('may have 33 bytes, and has defaults for all that it leaves out', () => {
    expect(atrOf(`3B8F${'80'.repeat(15)}00${'00'.repeat(15)}`).problems).toEqual([]);
    expect(atrOf('3F00')).toMatchObject({
      convention: 'inverse',
      protocols: [0],
      rate: 0x11,
      wi: 10,
      ifsc: 32,
      cwi: 13,
      bwi: 4,
    });
  });

  test('gives the guard and waiting times', () => {
    expect(timesOf(atrOf('3B00'), 0, 372)).toEqual({
      guard: { reader: 12, card: 12 },
      characterWait: 9600,
      answerWait: 9600,
    });
    const atr = (more) => parseAtr(encodeAtr({ protocols: [0, 1], rate: 0x94, cwi: 5, ...more }));
    expect(timesOf(atr({ extraGuard: 255 }), 1, 64)).toEqual({
      guard: { reader: 11, card: 11 },
      characterWait: 43,
      answerWait: 89_291,
    });
    expect(timesOf(atr({ extraGuard: 255 }), 0, 64)).toMatchObject({ guard: { reader: 12 }, answerWait: 76_800 });
    expect(timesOf(atr({ extraGuard: 93 }), 0, 372).guard.reader).toBe(105);
    expect(timesOf(atr({ extraGuard: 93, classes: ['A'] }), 0, 372).guard.reader).toBe(28);
  });
});

test('a PPS survives, is spoilt by any flipped bit, and is confirmed by an echo or an omission', () => {
  const byte = fc.nat(255);
  fc.assert(
    fc.property(
      fc.record({ protocol: fc.nat(14), rate: byte, pps2: byte, pps3: byte }, { requiredKeys: ['protocol'] }),
      fc.nat(),
      fc.nat(7),
      (pps, at, bit) => {
        expect(decodePps(encodePps(pps))).toEqual(pps);
        expect(decodePps(flipped(encodePps(pps), at, bit))).toBeUndefined();
      },
    ),
  );
  const request = { protocol: 1, rate: 0x96 };
  expect(
    [request, { protocol: 1 }, { protocol: 0 }, { protocol: 1, rate: 0x95 }].map((each) => confirms(each, request)),
  ).toEqual([true, true, false, false]);
});

describe('T=1 blocks', () => {
  const hexOf = (constraints) => fc.uint8Array({ ...constraints, size: 'max' }).map(toHex);
  const named = (...controls) =>
    fc.constantFrom(...controls.flatMap((each) => [`S(${each} request)`, `S(${each} response)`]));
  const anyBlock = fc.oneof(
    fc.record({ name: fc.constant('I-block'), ns: fc.nat(1), more: fc.boolean(), inf: hexOf({ maxLength: 254 }) }),
    fc.record({ name: fc.constant('R-block'), nr: fc.nat(1), error: fc.constantFrom('none', 'EDC', 'other') }),
    fc.record({ name: named('RESYNCH', 'ABORT') }),
    fc.record({ name: named('IFS', 'WTX'), inf: hexOf({ minLength: 1, maxLength: 1, min: 1, max: 254 }) }),
  );

  test('survive with either check code, and are spoilt by any flipped bit or cut', () => {
    fc.assert(
      fc.property(anyBlock, fc.boolean(), fc.nat(), fc.nat(7), (block, crc, at, bit) => {
        const bytes = encodeBlock(block, crc);
        expect(decodeBlock(bytes, crc)).toEqual(block);
        expect(decodeBlock(flipped(bytes, at, bit), crc).name).toBe('invalid block');
        expect(decodeBlock(bytes.subarray(0, at % bytes.length), crc).name).toBe('invalid block');
      }),
    );
  });

  test('have just the standard’s 18 PCBs', () => {
    const isDefined = (pcb) =>
      ['', '20'].some((inf) => decodeBlock(framed(pcb, inf, false), false).name !== 'invalid block');
    expect(toHex(Array.from({ length: 256 }, (_, pcb) => pcb).filter(isDefined))).toBe(
      '00204060808182909192C0C1C2C3E0E1E2E3',
    );
    expect(toHex(encodeBlock({ name: 'S(IFS request)', inf: 'FE' }, false))).toBe('00C101FE3E');
  });
});
