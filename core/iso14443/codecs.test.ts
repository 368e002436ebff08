import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromHex, toHex } from '../hex.ts';
import { decodeBlock, encodeBlock } from './block.ts';
import { BIT_RATES, periods } from './constants.ts';
import { decodeRateCapability, encodeRateCapability, frameWaitingTime, startUpGuardTime } from './parameters.ts';
import { frameDelayAfter } from './transmission.ts';
import * as a from './type-a.ts';
import * as b from './type-b.ts';

const nibble = fc.nat(15);
const byte = fc.nat(255);
const hex = (minLength, maxLength = minLength) => fc.uint8Array({ minLength, maxLength }).map(toHex);
const rates = fc.record({ pcd: fc.constantFrom(...BIT_RATES), picc: fc.constantFrom(...BIT_RATES) });
const card = {
  fsci: nibble,
  fwi: nibble,
  sfgi: nibble,
  rateCapability: byte,
  cidSupported: fc.boolean(),
  nadSupported: fc.boolean(),
};

test.each([
  ['RATS', a.encodeRats, a.decodeRats, { fsdi: nibble, cid: nibble }],
  ['ATS', a.encodeAts, a.decodeAts, { ...card, historicalBytes: hex(0, 15) }],
  ['PPS', a.encodePps, a.decodePps, { cid: nibble, rates }],
  ['REQB', b.encodeRequestB, b.decodeRequestB, { wakeUp: fc.boolean(), afi: byte, slotCode: fc.nat(7) }],
  ['ATQB', b.encodeAtqb, b.decodeAtqb, { ...card, pupi: hex(4), applicationData: hex(4), protocolType: nibble }],
  [
    'ATTRIB',
    b.encodeAttrib,
    b.decodeAttrib,
    { pupi: hex(4), param1: byte, rates, fsdi: nibble, protocolType: byte, cid: nibble, inf: hex(0, 9) },
  ],
])('%s survives its codec, which takes any bytes', (_, encode, decode, fields) => {
  fc.assert(fc.property(fc.record(fields), (value) => void expect(decode(encode(value))).toEqual({ ...value })));
  fc.assert(fc.property(fc.uint8Array(), (bytes) => void decode(bytes)));
});

test('whatever reads as a block is written back the same', () => {
  fc.assert(
    fc.property(hex(0, 4), (rest) => {
      for (let pcb = 0; pcb < 256; pcb++) {
        const block = decodeBlock(fromHex(toHex([pcb]) + rest));
        if (block) expect(toHex(encodeBlock(block))).toBe(toHex([pcb]) + rest);
      }
    }),
  );
  expect(decodeBlock(fromHex('1F0312AB'))).toEqual({
    kind: 'I-block',
    number: 1,
    chaining: true,
    cid: 3,
    nad: 0x12,
    inf: 'AB',
  });
  expect(['22', 'A200', 'F2', 'C3', '0A'].map((each) => decodeBlock(fromHex(each)))).toEqual(Array(5).fill(undefined));
});

test('an ATS takes defaults for what it leaves out', () => {
  expect(a.decodeAts(fromHex('01'))).toMatchObject({ fsci: 2, fwi: 4, sfgi: 0, cidSupported: true });
  expect(a.decodeAts(fromHex('04588002'))).toMatchObject({ fsci: 8, fwi: 4, rateCapability: 0x80 });
  expect(a.decodeAts(fromHex('0278'))).toBeUndefined();
});

test('bit rate capabilities', () => {
  expect(decodeRateCapability(0xb1)).toEqual({ pcd: [106, 212], picc: [106, 212, 424], sameBothWays: true });
  expect(encodeRateCapability(decodeRateCapability(0x46))).toBe(0x46);
  expect(decodeRateCapability(0x7f).pcd).toEqual([106]);
});

test('cascade levels and split anticollision frames', () => {
  const levels = a.cascadeLevelsOf(fromHex('048D2432273B80'));
  expect(levels.map(toHex)).toEqual(['88048D2425', '32273B80AE']);
  expect(toHex(a.encodeAnticollision(2, levels[1], 11))).toBe('95333207');
});

test('waiting times', () => {
  expect(frameWaitingTime(0)).toBeCloseTo(302e-6, 6);
  expect(frameWaitingTime(14, 59)).toBeCloseTo(4.949, 3);
  expect([0, 15].map(startUpGuardTime)).toEqual([0, 0]);
  const reqa = { bitRate: 106, hex: '26', lastByteBits: 7 };
  expect(frameDelayAfter(reqa)).toBe(periods(1172));
  expect(frameDelayAfter({ ...reqa, hex: '52' }, periods(1237))).toBeCloseTo(periods(1364), 12);
});
