// The ciphers, checksums and key derivation of BAC, PACE and secure messaging (Doc 9303 part 11, 9.7 and 9.8).
/// <reference path="./des.d.ts" />
import { cbc, cmac } from '@noble/ciphers/aes.js';
import { sha1 } from '@noble/hashes/legacy.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import des from 'des.js';
import { MalformedError } from './tlv.ts';

/** CBC without padding, from a zero IV unless one is given. */
export interface CipherSuite {
  name: '3DES' | 'AES';
  blockBytes: number;
  encrypt(key: Uint8Array, data: Uint8Array, iv?: Uint8Array): Uint8Array;
  decrypt(key: Uint8Array, data: Uint8Array, iv?: Uint8Array): Uint8Array;
  /** Eight bytes. Pads nothing. */
  mac(key: Uint8Array, data: Uint8Array): Uint8Array;
  /** Counter 1 gives the key for encryption, 2 for the MAC, 3 for the nonce of PACE. */
  deriveKey(secret: Uint8Array, counter: 1 | 2 | 3): Uint8Array;
}

export interface Keys {
  suite: CipherSuite;
  encryption: Uint8Array;
  mac: Uint8Array;
}

const SINGLE_DES = des.CBC.instantiate(des.DES);
const TRIPLE_DES = des.CBC.instantiate(des.EDE);

function runDes(
  type: 'encrypt' | 'decrypt',
  key: Uint8Array,
  data: Uint8Array,
  iv: Uint8Array = new Uint8Array(8),
): Uint8Array {
  const cipher =
    key.length === 8
      ? SINGLE_DES.create({ type, key, iv, padding: false })
      : TRIPLE_DES.create({ type, key: concatBytes(key, key.subarray(0, 8)), iv, padding: false });
  // When it decrypts, the library holds the last block back.
  return Uint8Array.from([...cipher.update(data), ...(type === 'decrypt' ? cipher.final() : [])]);
}

function withOddParity(byte: number): number {
  let ones = 0;
  for (let bit = 1; bit < 8; bit++) ones += (byte >> bit) & 1;
  return (byte & 0xfe) | (1 - (ones % 2));
}

export const TDES: CipherSuite = {
  name: '3DES',
  blockBytes: 8,
  encrypt: (key, data, iv) => runDes('encrypt', key, data, iv),
  decrypt: (key, data, iv) => runDes('decrypt', key, data, iv),
  // ISO/IEC 9797-1, algorithm 3: single DES along the chain, triple DES on the last block.
  mac(key, data) {
    const chain = runDes('encrypt', key.subarray(0, 8), concatBytes(data.subarray(0, -8))).subarray(-8);
    return runDes('encrypt', key, data.subarray(-8), chain.length > 0 ? chain : undefined);
  },
  deriveKey: (secret, counter) =>
    sha1(concatBytes(secret, Uint8Array.of(0, 0, 0, counter)))
      .slice(0, 16)
      .map(withOddParity),
};

export function aesSuite(keyBytes: 16 | 24 | 32): CipherSuite {
  const hash = keyBytes === 16 ? sha1 : sha256;
  return {
    name: 'AES',
    blockBytes: 16,
    encrypt: (key, data, iv = new Uint8Array(16)) => cbc(key, iv, { disablePadding: true }).encrypt(data),
    decrypt: (key, data, iv = new Uint8Array(16)) => cbc(key, iv, { disablePadding: true }).decrypt(data),
    mac: (key, data) => cmac(data, key).slice(0, 8),
    deriveKey: (secret, counter) => hash(concatBytes(secret, Uint8Array.of(0, 0, 0, counter))).slice(0, keyBytes),
  };
}

export function keysFrom(suite: CipherSuite, secret: Uint8Array): Keys {
  return { suite, encryption: suite.deriveKey(secret, 1), mac: suite.deriveKey(secret, 2) };
}

export function hashOfMrz(mrzInformation: string): Uint8Array {
  return sha1(utf8ToBytes(mrzInformation));
}

/** ISO/IEC 9797-1, padding method 2. */
export function padded(data: Uint8Array, blockBytes: number): Uint8Array {
  return concatBytes(data, Uint8Array.of(0x80), new Uint8Array(blockBytes - 1 - (data.length % blockBytes)));
}

export function unpadded(data: Uint8Array): Uint8Array {
  const end = data.findLastIndex((byte) => byte !== 0);
  if (data[end] !== 0x80) throw new MalformedError('its padding is wrong');
  return data.subarray(0, end);
}

/** Gives this many bytes that the other side cannot foresee. */
export type Entropy = (bytes: number) => Uint8Array;

/** The same bytes for the same seed, so that an exchange can be played again from its record. */
export function entropyFrom(seed: string): Entropy {
  let counter = 0;
  return (count) => {
    const blocks = Array.from({ length: Math.ceil(count / 32) }, () => sha256(utf8ToBytes(`${counter++} ${seed}`)));
    return concatBytes(...blocks).subarray(0, count);
  };
}
