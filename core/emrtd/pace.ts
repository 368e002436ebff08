// PACE with ECDH and generic mapping, and the MRZ as its password (Doc 9303 part 11, 4.4).
import { bytesToNumberBE, concatBytes, equalBytes } from '@noble/curves/utils.js';
import { toHex } from '../hex.ts';
import { aesSuite, type CipherSuite, type Entropy, hashOfMrz, type Keys, keysFrom, padded, TDES } from './ciphers.ts';
import {
  AccessRefusedError,
  ChipError,
  type Conversation,
  dataOf,
  OK,
  plainChannel,
  wellFormed,
} from './conversation.ts';
import { type Curve, type CurvePoint, NAMED_CURVES, pointOn } from './pki/curves.ts';
import { integerOf, OID, oidBytes, oidOf, SEQUENCE, SET, UnsupportedError } from './pki/der.ts';
import { SecureSession } from './secure-messaging.ts';
import { childrenOf, expectTag, MalformedError, readTlv, tlv, withTag } from './tlv.ts';

export const PACE_ECDH_GM = '0.4.0.127.0.7.2.2.4.2';
export const DYNAMIC_DATA = 0x7c;
/** By the last arc of the protocol's identifier, from 1. */
const SUITES = [TDES, aesSuite(16), aesSuite(24), aesSuite(32)];

export interface PaceInfo {
  oid: string;
  suite: CipherSuite;
  parameterId: number;
  curve: Curve;
}

/** The first variant in EF.CardAccess that we speak. */
export function paceInfoIn(cardAccess: Uint8Array): PaceInfo {
  for (const info of childrenOf(readTlv(cardAccess), SET)) {
    const [protocol, , parameter] = childrenOf(info, SEQUENCE);
    const oid = oidOf(protocol);
    const suite = SUITES.find((_, index) => oid === `${PACE_ECDH_GM}.${index + 1}`);
    const named = suite && parameter && NAMED_CURVES.find((each) => BigInt(each.parameterId) === integerOf(parameter));
    if (suite && named) return { oid, suite, parameterId: named.parameterId, curve: named.curve() };
  }
  throw new UnsupportedError('a variant of PACE other than ECDH with generic mapping on a standard curve');
}

export function passwordKeyOf({ suite }: PaceInfo, mrzInformation: string): Uint8Array {
  return suite.deriveKey(hashOfMrz(mrzInformation), 3);
}

export function privateKeyOn({ Fn }: Curve, entropy: Entropy): bigint {
  for (;;) {
    const key = BigInt.asUintN(Fn.BITS, bytesToNumberBE(entropy(Fn.BYTES)));
    if (Fn.isValidNot0(key)) return key;
  }
}

export function mappedGenerator(curve: Curve, nonce: Uint8Array, ownKey: bigint, otherPoint: Uint8Array): CurvePoint {
  const shared = pointOn(curve, otherPoint).multiply(ownKey);
  return curve.BASE.multiplyUnsafe(curve.Fn.create(bytesToNumberBE(nonce))).add(shared);
}

export function agreedKeys({ suite, curve }: PaceInfo, ownKey: bigint, otherPoint: Uint8Array): Keys {
  return keysFrom(suite, curve.Fp.toBytes(pointOn(curve, otherPoint).multiply(ownKey).x));
}

/** Each side proves the keys with a MAC over the other's public point. */
export function tokenOver({ oid, suite }: PaceInfo, keys: Keys, point: Uint8Array): Uint8Array {
  const key = tlv(0x7f49, tlv(OID, oidBytes(oid)), tlv(0x86, point));
  return suite.mac(keys.mac, suite.name === 'AES' ? key : padded(key, suite.blockBytes));
}

export function dynamicObject(data: Uint8Array, tag: number): Uint8Array {
  return expectTag(withTag(childrenOf(readTlv(data), DYNAMIC_DATA), tag), tag).value;
}

/** Sends the object with the tag before `answerTag`, if there is one, and parses the answer. */
function* authenticate<Result>(
  answerTag: number,
  sent: Uint8Array | undefined,
  parse: (answer: Uint8Array) => Result,
): Conversation<Result> {
  const last = answerTag === 0x86;
  const data = toHex(tlv(DYNAMIC_DATA, ...(sent ? [tlv(answerTag - 1, sent)] : [])));
  const response = yield* plainChannel({ cla: last ? 0x00 : 0x10, ins: 0x86, p1: 0, p2: 0, data, le: 256 });
  if (last && response.status !== OK) throw new AccessRefusedError('PACE', response.status);
  const answer = dataOf(response, 'GENERAL AUTHENTICATE');
  return wellFormed('answer to GENERAL AUTHENTICATE', () => parse(dynamicObject(answer, answerTag)));
}

export function* performPace(info: PaceInfo, mrzInformation: string, entropy: Entropy): Conversation<SecureSession> {
  const { oid, suite, curve, parameterId } = info;
  const template = concatBytes(
    tlv(0x80, oidBytes(oid)),
    tlv(0x83, Uint8Array.of(1)),
    tlv(0x84, Uint8Array.of(parameterId)),
  );
  dataOf(yield* plainChannel({ cla: 0, ins: 0x22, p1: 0xc1, p2: 0xa4, data: toHex(template) }), 'MSE:Set AT');
  const nonce = yield* authenticate(0x80, undefined, (cryptogram) => {
    if (cryptogram.length === 0 || cryptogram.length % suite.blockBytes)
      throw new MalformedError('its nonce has a wrong length');
    return suite.decrypt(passwordKeyOf(info, mrzInformation), cryptogram);
  });
  const mappingKey = privateKeyOn(curve, entropy);
  const generator = yield* authenticate(0x82, curve.BASE.multiply(mappingKey).toBytes(false), (point) =>
    mappedGenerator(curve, nonce, mappingKey, point),
  );
  const key = privateKeyOn(curve, entropy);
  const ownPoint = generator.multiply(key).toBytes(false);
  const { keys, chipPoint } = yield* authenticate(0x84, ownPoint, (point) => {
    if (equalBytes(point, ownPoint)) throw new MalformedError('it repeats the terminal’s key');
    return { keys: agreedKeys(info, key, point), chipPoint: point };
  });
  const token = yield* authenticate(0x86, tokenOver(info, keys, chipPoint), (answer) => answer);
  if (!equalBytes(token, tokenOver(info, keys, ownPoint)))
    throw new ChipError('the chip’s authentication token', 'a wrong one');
  return new SecureSession(keys);
}
