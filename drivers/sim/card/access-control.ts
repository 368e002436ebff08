// The chip's side of BAC and PACE.
import { equalBytes } from '@noble/curves/utils.js';
import { accessKeysOf, bacSession, openToken, sealToken } from '../../../core/emrtd/bac.ts';
import type { Entropy } from '../../../core/emrtd/ciphers.ts';
import {
  agreedKeys,
  DYNAMIC_DATA,
  dynamicObject,
  mappedGenerator,
  type PaceInfo,
  passwordKeyOf,
  privateKeyOn,
  tokenOver,
} from '../../../core/emrtd/pace.ts';
import { SecureSession } from '../../../core/emrtd/secure-messaging.ts';
import { tlv } from '../../../core/emrtd/tlv.ts';

export interface Granted {
  answer: Uint8Array;
  session: SecureSession;
}

export function answerBac(
  mrzInformation: string,
  challenge: Uint8Array,
  sealed: Uint8Array,
  entropy: Entropy,
): Granted | undefined {
  const keys = accessKeysOf(mrzInformation);
  const terminal = openToken(keys, sealed, challenge);
  if (!terminal) return undefined;
  const chip = { own: challenge, other: terminal.own, keyShare: entropy(16) };
  return { answer: sealToken(keys, chip), session: bacSession(terminal, chip) };
}

/** Yields the answer to each GENERAL AUTHENTICATE but the last, and is given the data of the next. */
export type PaceRun = Generator<Uint8Array, Granted | undefined, Uint8Array>;

export function* answerPace(info: PaceInfo, mrzInformation: string, entropy: Entropy): PaceRun {
  const { suite, curve } = info;
  const answer = (tag: number, value: Uint8Array): Uint8Array => tlv(DYNAMIC_DATA, tlv(tag, value));
  const nonce = entropy(16);
  const mappingPoint = dynamicObject(
    yield answer(0x80, suite.encrypt(passwordKeyOf(info, mrzInformation), nonce)),
    0x81,
  );
  const mappingKey = privateKeyOn(curve, entropy);
  const generator = mappedGenerator(curve, nonce, mappingKey, mappingPoint);
  const terminalPoint = dynamicObject(yield answer(0x82, curve.BASE.multiply(mappingKey).toBytes(false)), 0x83);
  const key = privateKeyOn(curve, entropy);
  const ownPoint = generator.multiply(key).toBytes(false);
  const keys = agreedKeys(info, key, terminalPoint);
  const token = dynamicObject(yield answer(0x84, ownPoint), 0x85);
  if (!equalBytes(token, tokenOver(info, keys, ownPoint))) return undefined;
  return { answer: answer(0x86, tokenOver(info, keys, terminalPoint)), session: new SecureSession(keys) };
}
