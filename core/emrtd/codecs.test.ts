import { createCipheriv } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromHex, toHex } from '../hex.ts';
import { aesSuite, keysFrom, TDES } from './ciphers.ts';
import { mrzInformationOf } from './mrz.ts';
import { oidBytes, oidOf } from './pki/der.ts';
import { SecureSession } from './secure-messaging.ts';
import { MalformedError, readTlv, readTlvs, tlv } from './tlv.ts';

test('TLV objects come back as they were written', () => {
  const object = fc.tuple(fc.constantFrom(0x04, 0x61, 0x5f1f, 0x7f49), fc.uint8Array({ maxLength: 400, size: 'max' }));
  fc.assert(
    fc.property(fc.array(object, { maxLength: 4 }), (objects) => {
      const bytes = Uint8Array.from(objects.flatMap(([tag, value]) => [...tlv(tag, value)]));
      expect(readTlvs(bytes).map(({ tag, value }) => [tag, toHex(value)])).toEqual(
        objects.map(([tag, value]) => [tag, toHex(value)]),
      );
    }),
  );
});

test('any bytes are TLV objects or plainly malformed', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 40 }), (bytes) => {
      try {
        expect(readTlvs(bytes).flatMap(({ raw }) => [...raw])).toEqual([...bytes]);
      } catch (error) {
        expect(error).toBeInstanceOf(MalformedError);
      }
    }),
    { numRuns: 500 },
  );
});

test('indefinite lengths are read, to a bounded depth', () => {
  expect(toHex(readTlv(fromHex('3080 3080 0400 0000 0000 FF')).value)).toBe('308004000000');
  expect(() => readTlv(fromHex('3080'.repeat(50_000)))).toThrow(/nested too deeply/);
});

test.for(['2.23.136.1.1.1', '0.4.0.127.0.7.2.2.4.2.2', '1.2.840.113549.1.1.10'])('the identifier %s', (oid) => {
  expect(oidOf(readTlv(tlv(6, oidBytes(oid))))).toBe(oid);
});

const SECOND_LINE = 'L898902C<3UTO6908061F9406236ZE184226B<<<<<14';

test.for([
  [SECOND_LINE, 'L898902C<369080619406236'],
  [`p<utoeriksson<<anna<maria<<<<<<<<<<<<<<<<<<<\r\n ${SECOND_LINE} `, 'L898902C<369080619406236'],
  ['D231458907UTO7408122F1204159<<<<<<<6', 'D23145890774081221204159'],
  ['I<UTOD23145890<7349<<<<<<<<<<<\n3407127M9507122UTO<<<<<<<<<<<2', 'D23145890734934071279507122'],
])('the MRZ %s', ([typed, information]) => {
  expect(mrzInformationOf(typed)).toBe(information);
});

test.for([
  [SECOND_LINE.replace('L898', 'L899'), /document number/],
  [SECOND_LINE.replace('690806', '69O806'), /date of birth/],
  [SECOND_LINE.replace('940623', '940632'), /date of expiry/],
  [SECOND_LINE.replace('ZE18', 'ZE19'), /whole line/],
  [SECOND_LINE.slice(1), /43 characters/],
  [SECOND_LINE.replace('<', '«'), /only the letters/],
])('a slip in %s is named', ([typed, message]) => {
  expect(() => mrzInformationOf(typed)).toThrow(message);
});

test.for([TDES, aesSuite(16), aesSuite(24), aesSuite(32)])(
  'secure messaging under $name opens what it seals',
  (suite) => {
    const keys = keysFrom(suite, fromHex('0102'));
    const [terminal, chip] = [new SecureSession(keys, 2n ** 64n - 3n), new SecureSession(keys, 2n ** 64n - 3n)];
    const le = fc.option(fc.constantFrom(1, 255, 256, 257, 65536), { nil: undefined });
    fc.assert(
      fc.property(fc.nat(255), fc.uint8Array({ maxLength: 300 }), le, (ins, data, le) => {
        const command = { cla: 0, ins, p1: 1, p2: 2, data: toHex(data), le };
        expect(chip.openCommand(terminal.protectCommand(command))).toEqual(command);
        const response = terminal.openResponse(chip.protectResponse({ data, status: 0x6282 }, ins));
        expect([toHex(response.data), response.status]).toEqual([toHex(data), 0x6282]);
      }),
      { numRuns: 40 },
    );
  },
);

test('under AES, the IV is the encrypted counter', () => {
  const keys = keysFrom(aesSuite(16), fromHex('0102'));
  const encrypt = (iv, hex) => createCipheriv('aes-128-cbc', keys.encryption, iv).update(fromHex(hex));
  const cryptogram = encrypt(encrypt(new Uint8Array(16), '01'.padStart(32, '0')), '011E80'.padEnd(32, '0'));
  const { data } = new SecureSession(keys).protectCommand({ cla: 0, ins: 0xa4, p1: 2, p2: 12, data: '011E' });
  expect(data.slice(0, 38)).toBe(`871101${toHex(cryptogram)}`);
});
