// Basic Access Control (Doc 9303 part 11, 4.3).
import { bytesToNumberBE, concatBytes, equalBytes } from '@noble/curves/utils.js';
import { toHex } from '../hex.ts';
import { type Entropy, hashOfMrz, type Keys, keysFrom, padded, TDES } from './ciphers.ts';
import { AccessRefusedError, ChipError, type Conversation, dataOf, OK, plainChannel } from './conversation.ts';
import { SecureSession } from './secure-messaging.ts';

/** What each side sends the other: its own challenge, the other's, and its half of the session's seed. */
export interface BacToken {
  own: Uint8Array;
  other: Uint8Array;
  keyShare: Uint8Array;
}

export function accessKeysOf(mrzInformation: string): Keys {
  return keysFrom(TDES, hashOfMrz(mrzInformation).subarray(0, 16));
}

export function sealToken(keys: Keys, { own, other, keyShare }: BacToken): Uint8Array {
  const cryptogram = TDES.encrypt(keys.encryption, concatBytes(own, other, keyShare));
  return concatBytes(cryptogram, TDES.mac(keys.mac, padded(cryptogram, 8)));
}

/** Undefined unless it was sealed with these keys, in answer to `challenge`. */
export function openToken(keys: Keys, sealed: Uint8Array, challenge: Uint8Array): BacToken | undefined {
  const cryptogram = sealed.subarray(0, 32);
  if (!equalBytes(sealed.subarray(32), TDES.mac(keys.mac, padded(cryptogram, 8)))) return undefined;
  const plain = TDES.decrypt(keys.encryption, cryptogram);
  const token = { own: plain.subarray(0, 8), other: plain.subarray(8, 16), keyShare: plain.subarray(16) };
  return equalBytes(token.other, challenge) ? token : undefined;
}

export function bacSession(terminal: BacToken, chip: BacToken): SecureSession {
  const seed = terminal.keyShare.map((byte, index) => byte ^ chip.keyShare[index]!);
  const counter = bytesToNumberBE(concatBytes(chip.own.subarray(4), terminal.own.subarray(4)));
  return new SecureSession(keysFrom(TDES, seed), counter);
}

export function* performBac(mrzInformation: string, entropy: Entropy): Conversation<SecureSession> {
  const keys = accessKeysOf(mrzInformation);
  const challenge = yield* plainChannel({ cla: 0, ins: 0x84, p1: 0, p2: 0, data: '', le: 8 });
  const terminal = { own: entropy(8), other: dataOf(challenge, 'GET CHALLENGE', 8), keyShare: entropy(16) };
  const data = toHex(sealToken(keys, terminal));
  const response = yield* plainChannel({ cla: 0, ins: 0x82, p1: 0, p2: 0, data, le: 40 });
  if (response.status !== OK) throw new AccessRefusedError('BAC', response.status);
  const chip = openToken(keys, dataOf(response, 'MUTUAL AUTHENTICATE', 40), terminal.own);
  if (!chip) throw new ChipError('the chip’s proof that it knows the access keys', 'a wrong cryptogram');
  return bacSession(terminal, chip);
}
