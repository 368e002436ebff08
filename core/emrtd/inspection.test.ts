import { generateKeyPairSync, sign } from 'node:crypto';
import { expect, test } from 'vitest';
import { SOUND_CARD } from '../../drivers/sim/card/card-model.ts';
import { rsaSignerOf } from '../../drivers/sim/card/issuer.ts';
import { PassportApplication } from '../../drivers/sim/card/passport-application.ts';
import { fromHex, toHex } from '../hex.ts';
import { decodeApdu } from '../iso7816/apdu.ts';
import { answersChallenge, messageRepresentative } from './active-authentication.ts';
import { entropyFrom } from './ciphers.ts';
import { AccessRefusedError, converse, encodeResponse, plainChannel } from './conversation.ts';
import { inspect } from './inspection.ts';
import { dataGroup } from './lds.ts';
import { mrzInformationOf } from './mrz.ts';
import { authenticatePassively } from './passive-authentication.ts';
import { integer, oidBytes } from './pki/der.ts';
import { SHA_256 } from './pki/digests.ts';
import { readFile } from './read-file.ts';
import { tlv } from './tlv.ts';

const MRZ = 'L898902C<3UTO6908061F9406236ZE184226B<<<<<14';
const reply = (status, data = new Uint8Array()) => encodeResponse({ data, status });

function chipWith(protocol, changes = {}) {
  const design = {
    access: protocol === 'plain' ? [] : [protocol],
    activeAuthentication: true,
    mrzBySample: { 1: MRZ },
    ownCommands: [],
  };
  const chip = new PassportApplication(design, { ...SOUND_CARD, ...changes }, '1');
  return (command) => chip.process(command).response;
}

const read = (protocol, chip) =>
  converse(inspect({ protocol, mrzInformation: mrzInformationOf(MRZ) }, true, entropyFrom('test')), chip);

test.for(['plain', 'bac', 'pace'])('a long DG2 is read, and an absent DG12 passed over, with %s', async (protocol) => {
  const { files, activeAuthentication } = await read(protocol, chipWith(protocol));
  expect(Object.keys(files)).toEqual(['EF.COM', 'DG1', 'DG2', 'DG15', 'EF.SOD']);
  expect(files.DG2.length).toBeGreaterThan(0x8000);
  const { signatureValid, dataGroups } = authenticatePassively(files, [], new Date());
  expect([signatureValid, ...dataGroups.map(({ hash }) => hash)]).toEqual([true, 'match', 'match', 'match']);
  const { challenge, signature } = activeAuthentication;
  expect(answersChallenge({ dg15: files.DG15 }, challenge, signature)).toBe(true);
  expect(answersChallenge({ dg15: files.DG15 }, new Uint8Array(8), signature)).toBe(false);
});

test.for(['bac', 'pace'])('%s with the MRZ of another document is refused', async (protocol) => {
  await expect(read(protocol, chipWith(protocol, { 'other-mrz': true }))).rejects.toThrow(AccessRefusedError);
});

test.for(['bac', 'pace'])('a chip that leaves %s over an absent group is opened again', async (protocol) => {
  const [rehearsal, chip] = [chipWith(protocol), chipWith(protocol)];
  const sent = [];
  await read(protocol, (command) => rehearsal(command, sent.push(toHex(command))));
  let count = 0;
  // The last command selects DG12.
  const { files } = await read(protocol, (command) => (++count === sent.length ? reply(0x6a82) : chip(command)));
  expect([count > sent.length, 'EF.SOD' in files]).toEqual([true, true]);
});

const FILE = tlv(0x61, entropyFrom('file')(600));

function readFrom(answer, file = FILE) {
  return converse(readFile(plainChannel, dataGroup(1)), (bytes) => {
    const { ins, p1, p2, le } = decodeApdu(bytes);
    return ins === 0xa4 ? reply(0x9000) : answer(file.subarray(256 * p1 + p2), le, ins);
  });
}

test.for([
  ['warns with 6282 each time', (rest, le) => reply(0x6282, rest.subarray(0, le))],
  [
    'gives 6282 and no data for a long read',
    (rest, le) => (le > 100 ? reply(0x6282) : reply(0x9000, rest.subarray(0, le))),
  ],
  ['names its length with 6Cxx', (rest, le) => (le === 64 ? reply(0x9000, rest.subarray(0, le)) : reply(0x6c40))],
  ['refuses a long read with 6700', (rest, le) => (le > 32 ? reply(0x6700) : reply(0x9000, rest.subarray(0, le)))],
  ['gives less than was asked', (rest) => reply(0x9000, rest.subarray(0, 7))],
  [
    'pads its file',
    (rest) => reply(0x9000, Uint8Array.of(...rest.subarray(0, 250), ...(rest.length < 250 ? [0, 0] : []))),
  ],
])('a file is read from a chip that %s', async ([, answer]) => {
  expect(toHex(await readFrom(answer))).toBe(toHex(FILE));
});

test('the rest of a response is fetched after 61xx', async () => {
  const answers = [fromHex('016102'), fromHex('02039000')];
  const sent = [];
  const { data } = await converse(
    plainChannel({ cla: 0, ins: 0x84, p1: 0, p2: 0, data: '', le: 3 }),
    (command) => answers[sent.push(toHex(command)) - 1],
  );
  expect([toHex(data), sent[1]]).toEqual(['010203', '00C0000002']);
});

test.for([
  [/but received none/, () => reply(0x9000), FILE],
  [/received 6C10/, () => reply(0x6c10), FILE],
  [
    /at offset 300, but received 6B00/,
    (rest, le) => (rest.length ? reply(0x9000, rest.subarray(0, le)) : reply(0x6b00)),
    FILE.subarray(0, 300),
  ],
  [/at most 1048576 bytes/, (rest) => reply(0x9000, rest), fromHex('6184FFFFFFFF0000')],
])('a reading that cannot end stops with %s', async ([message, answer, file]) => {
  await expect(readFrom(answer, file)).rejects.toThrow(message);
});

test('active authentication with ECDSA takes its hash from DG14', () => {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-384' });
  const info = tlv(0x30, tlv(6, oidBytes('2.23.136.1.1.5')), integer(1), tlv(6, oidBytes(SHA_256.plainEcdsaOid)));
  const groups = {
    dg14: tlv(0x6e, tlv(0x31, info)),
    dg15: tlv(0x6f, publicKey.export({ type: 'spki', format: 'der' })),
  };
  const challenge = fromHex('F173589974BF40C6');
  const signedWith = (hash) => sign(hash, challenge, { key: privateKey, dsaEncoding: 'ieee-p1363' });
  expect(['sha256', 'sha384'].map((hash) => answersChallenge(groups, challenge, signedWith(hash)))).toEqual([
    true,
    false,
  ]);
});

test('active authentication with RSA and a two-byte trailer', async () => {
  const { files } = await read('plain', chipWith('plain'));
  const challenge = fromHex('F173589974BF40C6');
  const signature = rsaSignerOf('chip').sign(messageRepresentative(new Uint8Array(93), challenge, SHA_256));
  expect(answersChallenge({ dg15: files.DG15 }, challenge, signature)).toBe(true);
});

test('a group is hashed as it was read, never encoded afresh', async () => {
  const { files } = await read('plain', chipWith('plain'));
  // The same value, with its length in the long form.
  const DG1 = Uint8Array.of(files.DG1[0], 0x81, ...files.DG1.subarray(1));
  const hashOf = (given) => authenticatePassively(given, [], new Date()).dataGroups[0].hash;
  expect([hashOf(files), hashOf({ ...files, DG1 })]).toEqual(['match', 'mismatch']);
});
