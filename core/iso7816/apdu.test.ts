import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromHex, toHex } from '../hex.ts';
import { decodeApdu, encodeApdu } from './apdu.ts';

test('an APDU survives coding, with short or extended lengths', () => {
  const byte = fc.nat(255);
  const data = fc.constantFrom(0, 1, 2, 255, 256, 300).map((length) => 'A5'.repeat(length));
  const le = fc.constantFrom(undefined, 1, 255, 256, 257, 65_536);
  fc.assert(
    fc.property(fc.record({ cla: byte, ins: byte, p1: byte, p2: byte, data, le }), (apdu) => {
      expect(decodeApdu(encodeApdu(apdu))).toEqual(apdu);
    }),
  );
});

test('codes the greatest lengths as zeros', () => {
  const read = { cla: 0, ins: 0xb0, p1: 0, p2: 0, data: '' };
  expect([256, 65_536].map((le) => toHex(encodeApdu({ ...read, le })))).toEqual(['00B0000000', '00B00000000000']);
});

test.each(['00A400', '00A4000002AA', '00A4000001AABBCC', '00A400000000', '00A40000000002AA'])('refuses %s', (hex) => {
  expect(decodeApdu(fromHex(hex))).toBeUndefined();
});
