import { pow } from '@noble/curves/abstract/modular.js';
import { ecdsa } from '@noble/curves/abstract/weierstrass.js';
import { bitLen, bytesToNumberBE, numberToBytesBE } from '@noble/curves/utils.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { childrenOf, MalformedError, readTlv, type Tlv } from '../tlv.ts';
import { type Curve, type CurvePoint, curveOf, pointOn } from './curves.ts';
import { algorithmOf, bitsOf, integerOf, SEQUENCE, UnsupportedError } from './der.ts';

export const RSA = '1.2.840.113549.1.1.1';
export const RSA_PSS = '1.2.840.113549.1.1.10';
export const EC_PUBLIC_KEY = '1.2.840.10045.2.1';
const RSA_BITS = { min: 512, max: 8192 };

export interface RsaKey {
  kind: 'RSA';
  modulus: bigint;
  exponent: bigint;
}

export interface EcKey {
  kind: 'EC';
  curve: Curve;
  point: CurvePoint;
}

export type PublicKey = RsaKey | EcKey;

export function publicKeyOf(subjectPublicKeyInfo: Tlv | undefined): PublicKey {
  const [algorithm, key] = childrenOf(subjectPublicKeyInfo, SEQUENCE);
  const { oid, parameters } = algorithmOf(algorithm);
  if (oid === EC_PUBLIC_KEY) {
    const curve = curveOf(parameters);
    return { kind: 'EC', curve, point: pointOn(curve, bitsOf(key)) };
  }
  if (oid !== RSA && oid !== RSA_PSS) throw new UnsupportedError(`the key algorithm ${oid}`);
  const [n, e] = childrenOf(readTlv(bitsOf(key)), SEQUENCE);
  const [modulus, exponent] = [integerOf(n), integerOf(e)];
  const bits = bitLen(modulus);
  if (bits < RSA_BITS.min || bits > RSA_BITS.max) throw new UnsupportedError(`an RSA key of ${bits} bits`);
  if (exponent < 3n || exponent >= modulus) throw new MalformedError('an RSA exponent is out of range');
  return { kind: 'RSA', modulus, exponent };
}

export function bytesIn(number: bigint): number {
  return Math.ceil(bitLen(number) / 8);
}

/** The message representative, as long as the modulus. Empty for a signature that is out of range. */
export function openRsa({ modulus, exponent }: RsaKey, signature: Uint8Array): Uint8Array {
  const value = bytesToNumberBE(signature);
  return value < modulus ? numberToBytesBE(pow(value, exponent, modulus), bytesIn(modulus)) : new Uint8Array();
}

export function ecdsaHolds({ curve, point }: EcKey, hash: Uint8Array, r: bigint, s: bigint): boolean {
  if (![r, s].every((part) => curve.Fn.isValidNot0(part))) return false;
  // The hash is given, so the function that the library is set up with goes unused.
  const scheme = ecdsa(curve, sha256);
  const signature = new scheme.Signature(r, s).toBytes();
  return scheme.verify(signature, hash, point.toBytes(false), { prehash: false, lowS: false });
}

/** r and s side by side (BSI TR-03111, 5.2.1). */
export function plainEcdsaHolds(key: EcKey, hash: Uint8Array, signature: Uint8Array): boolean {
  const half = signature.length >> 1;
  return ecdsaHolds(key, hash, bytesToNumberBE(signature.subarray(0, half)), bytesToNumberBE(signature.subarray(half)));
}
