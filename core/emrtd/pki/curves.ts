// Elliptic curves by name (FIPS 186-4, RFC 5639) or by explicit parameters, which Doc 9303 part 12 asks for.
import {
  type WeierstrassOpts,
  type WeierstrassPoint,
  type WeierstrassPointCons,
  weierstrass,
} from '@noble/curves/abstract/weierstrass.js';
import { brainpoolP256r1, brainpoolP384r1, brainpoolP512r1 } from '@noble/curves/misc.js';
import { p256, p384, p521 } from '@noble/curves/nist.js';
import { bytesToNumberBE } from '@noble/curves/utils.js';
import { childrenOf, expectTag, MalformedError, type Tlv } from '../tlv.ts';
import { integerOf, OCTET_STRING, OID, oidOf, SEQUENCE, UnsupportedError } from './der.ts';

export type Curve = WeierstrassPointCons<bigint>;
export type CurvePoint = WeierstrassPoint<bigint>;

interface NamedCurve {
  /** The standardised domain parameters of PACE (Doc 9303 part 11, 9.5.1). */
  parameterId: number;
  name: string;
  oid: string;
  curve(): Curve;
}

const PRIME_FIELD = '1.2.840.10045.1.1';
const MAX_FIELD_BITS = 640n;

function curveFrom(parameters: WeierstrassOpts<bigint>): Curve {
  try {
    return weierstrass(parameters);
  } catch {
    throw new MalformedError('the parameters of a key describe no elliptic curve');
  }
}

export const NAMED_CURVES: readonly NamedCurve[] = [
  {
    parameterId: 8,
    name: 'P-192',
    oid: '1.2.840.10045.3.1.1',
    curve: () =>
      curveFrom({
        p: 0xfffffffffffffffffffffffffffffffeffffffffffffffffn,
        a: 0xfffffffffffffffffffffffffffffffefffffffffffffffcn,
        b: 0x64210519e59c80e70fa7e9ab72243049feb8deecc146b9b1n,
        Gx: 0x188da80eb03090f67cbf20eb43a18800f4ff0afd82ff1012n,
        Gy: 0x07192b95ffc8da78631011ed6b24cdd573f977a11e794811n,
        n: 0xffffffffffffffffffffffff99def836146bc9b1b4d22831n,
        h: 1n,
      }),
  },
  {
    parameterId: 9,
    name: 'brainpoolP192r1',
    oid: '1.3.36.3.3.2.8.1.1.3',
    curve: () =>
      curveFrom({
        p: 0xc302f41d932a36cda7a3463093d18db78fce476de1a86297n,
        a: 0x6a91174076b1e0e19c39c031fe8685c1cae040e5c69a28efn,
        b: 0x469a28ef7c28cca3dc721d044f4496bcca7ef4146fbf25c9n,
        Gx: 0xc0a0647eaab6a48753b033c56cb0f0900a2f5c4853375fd6n,
        Gy: 0x14b690866abd5bb88b5f4828c1490002e6773fa2fa299b8fn,
        n: 0xc302f41d932a36cda7a3462f9e9e916b5be8f1029ac4acc1n,
        h: 1n,
      }),
  },
  {
    parameterId: 10,
    name: 'P-224',
    oid: '1.3.132.0.33',
    curve: () =>
      curveFrom({
        p: 0xffffffffffffffffffffffffffffffff000000000000000000000001n,
        a: 0xfffffffffffffffffffffffffffffffefffffffffffffffffffffffen,
        b: 0xb4050a850c04b3abf54132565044b0b7d7bfd8ba270b39432355ffb4n,
        Gx: 0xb70e0cbd6bb4bf7f321390b94a03c1d356c21122343280d6115c1d21n,
        Gy: 0xbd376388b5f723fb4c22dfe6cd4375a05a07476444d5819985007e34n,
        n: 0xffffffffffffffffffffffffffff16a2e0b8f03e13dd29455c5c2a3dn,
        h: 1n,
      }),
  },
  {
    parameterId: 11,
    name: 'brainpoolP224r1',
    oid: '1.3.36.3.3.2.8.1.1.5',
    curve: () =>
      curveFrom({
        p: 0xd7c134aa264366862a18302575d1d787b09f075797da89f57ec8c0ffn,
        a: 0x68a5e62ca9ce6c1c299803a6c1530b514e182ad8b0042a59cad29f43n,
        b: 0x2580f63ccfe44138870713b1a92369e33e2135d266dbb372386c400bn,
        Gx: 0x0d9029ad2c7e5cf4340823b2a87dc68c9e4ce3174c1e6efdee12c07dn,
        Gy: 0x58aa56f772c0726f24c6b89e4ecdac24354b9e99caa3f6d3761402cdn,
        n: 0xd7c134aa264366862a18302575d0fb98d116bc4b6ddebca3a5a7939fn,
        h: 1n,
      }),
  },
  { parameterId: 12, name: 'P-256', oid: '1.2.840.10045.3.1.7', curve: () => p256.Point },
  { parameterId: 13, name: 'brainpoolP256r1', oid: '1.3.36.3.3.2.8.1.1.7', curve: () => brainpoolP256r1.Point },
  {
    parameterId: 14,
    name: 'brainpoolP320r1',
    oid: '1.3.36.3.3.2.8.1.1.9',
    curve: () =>
      curveFrom({
        p: 0xd35e472036bc4fb7e13c785ed201e065f98fcfa6f6f40def4f92b9ec7893ec28fcd412b1f1b32e27n,
        a: 0x3ee30b568fbab0f883ccebd46d3f3bb8a2a73513f5eb79da66190eb085ffa9f492f375a97d860eb4n,
        b: 0x520883949dfdbc42d3ad198640688a6fe13f41349554b49acc31dccd884539816f5eb4ac8fb1f1a6n,
        Gx: 0x43bd7e9afb53d8b85289bcc48ee5bfe6f20137d10a087eb6e7871e2a10a599c710af8d0d39e20611n,
        Gy: 0x14fdd05545ec1cc8ab4093247f77275e0743ffed117182eaa9c77877aaac6ac7d35245d1692e8ee1n,
        n: 0xd35e472036bc4fb7e13c785ed201e065f98fcfa5b68f12a32d482ec7ee8658e98691555b44c59311n,
        h: 1n,
      }),
  },
  { parameterId: 15, name: 'P-384', oid: '1.3.132.0.34', curve: () => p384.Point },
  { parameterId: 16, name: 'brainpoolP384r1', oid: '1.3.36.3.3.2.8.1.1.11', curve: () => brainpoolP384r1.Point },
  { parameterId: 17, name: 'brainpoolP512r1', oid: '1.3.36.3.3.2.8.1.1.13', curve: () => brainpoolP512r1.Point },
  { parameterId: 18, name: 'P-521', oid: '1.3.132.0.35', curve: () => p521.Point },
];

function explicitCurve(parameters: Tlv | undefined): Curve {
  const [, field, coefficients, base, order, cofactor] = childrenOf(parameters, SEQUENCE);
  const [fieldType, prime] = childrenOf(field, SEQUENCE);
  if (oidOf(fieldType) !== PRIME_FIELD) throw new UnsupportedError('a curve over a binary field');
  const [p, n] = [integerOf(prime), integerOf(order)];
  if ((p | n) >> MAX_FIELD_BITS) throw new UnsupportedError(`a curve of more than ${MAX_FIELD_BITS} bits`);
  const [a, b] = childrenOf(coefficients, SEQUENCE);
  const generator = expectTag(base, OCTET_STRING).value;
  if (generator[0] !== 4) throw new UnsupportedError('a curve whose base point is compressed');
  const half = (generator.length + 1) / 2;
  return curveFrom({
    p,
    n,
    h: cofactor ? integerOf(cofactor) : 1n,
    a: bytesToNumberBE(expectTag(a, OCTET_STRING).value),
    b: bytesToNumberBE(expectTag(b, OCTET_STRING).value),
    Gx: bytesToNumberBE(generator.subarray(1, half)),
    Gy: bytesToNumberBE(generator.subarray(half)),
  });
}

/** From the parameters of an EC public key. */
export function curveOf(parameters: Tlv | undefined): Curve {
  if (parameters?.tag !== OID) return explicitCurve(parameters);
  const oid = oidOf(parameters);
  const named = NAMED_CURVES.find((each) => each.oid === oid);
  if (!named) throw new UnsupportedError(`the curve ${oid}`);
  return named.curve();
}

export function pointOn(curve: Curve, encoded: Uint8Array): CurvePoint {
  try {
    return curve.fromBytes(encoded);
  } catch {
    throw new MalformedError('a public key is not a point of its curve');
  }
}
