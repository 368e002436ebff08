import { randomBytes, X509Certificate } from 'node:crypto';
import { BitString, Integer, Utf8String } from 'asn1js';
import * as pkijs from 'pkijs';
import { InputError } from '../../core/errors.ts';

export const MIN_PASSPHRASE_LENGTH = 8;
const VALID_YEARS = 10;
const ITERATIONS = 100_000;

const OID = {
  commonName: '2.5.4.3',
  keyUsage: '2.5.29.15',
  basicConstraints: '2.5.29.19',
  shroudedKeyBag: '1.2.840.113549.1.12.10.1.2',
  certificateBag: '1.2.840.113549.1.12.10.1.3',
};

async function selfSignedCertificate(name: string, keys: CryptoKeyPair): Promise<pkijs.Certificate> {
  const certificate = new pkijs.Certificate({ version: 2 });
  certificate.serialNumber = new Integer({ valueHex: Uint8Array.of(0x40, ...randomBytes(15)) });
  for (const party of [certificate.issuer, certificate.subject]) {
    party.typesAndValues.push(
      new pkijs.AttributeTypeAndValue({ type: OID.commonName, value: new Utf8String({ value: name }) }),
    );
  }
  // An hour back, for a reviewer whose clock is behind.
  const from = new Date(Math.floor(Date.now() / 1000 - 3600) * 1000);
  certificate.notBefore.value = from;
  certificate.notAfter.value = new Date(new Date(from).setUTCFullYear(from.getUTCFullYear() + VALID_YEARS));
  const signatureAndNonRepudiation = new BitString({ valueHex: Uint8Array.of(0xc0), unusedBits: 6 });
  certificate.extensions = [
    new pkijs.Extension({
      extnID: OID.basicConstraints,
      critical: true,
      extnValue: new pkijs.BasicConstraints().toSchema().toBER(),
    }),
    new pkijs.Extension({ extnID: OID.keyUsage, critical: true, extnValue: signatureAndNonRepudiation.toBER() }),
  ];
  await certificate.subjectPublicKeyInfo.importKey(keys.publicKey);
  await certificate.sign(keys.privateKey, 'SHA-256');
  return certificate;
}

async function pkcs12Of(certificate: pkijs.Certificate, key: CryptoKey, passphrase: string): Promise<Uint8Array> {
  const password = new TextEncoder().encode(passphrase).buffer;
  const keyBag = new pkijs.PKCS8ShroudedKeyBag({
    parsedValue: pkijs.PrivateKeyInfo.fromBER(await crypto.subtle.exportKey('pkcs8', key)),
  });
  await keyBag.makeInternalValues({
    password,
    contentEncryptionAlgorithm: { name: 'AES-CBC', length: 256, iv: new Uint8Array(randomBytes(16)) },
    hmacHashAlgorithm: 'SHA-256',
    iterationCount: ITERATIONS,
  });
  const safeBags = [
    new pkijs.SafeBag({ bagId: OID.shroudedKeyBag, bagValue: keyBag }),
    new pkijs.SafeBag({ bagId: OID.certificateBag, bagValue: new pkijs.CertBag({ parsedValue: certificate }) }),
  ];
  const authenticatedSafe = new pkijs.AuthenticatedSafe({
    parsedValue: { safeContents: [{ privacyMode: 0, value: new pkijs.SafeContents({ safeBags }) }] },
  });
  await authenticatedSafe.makeInternalValues({ safeContents: [{}] });
  const pfx = new pkijs.PFX({ parsedValue: { integrityMode: 0, authenticatedSafe } });
  await pfx.makeInternalValues({
    password,
    iterations: 10_000,
    pbkdf2HashAlgorithm: 'SHA-256',
    hmacHashAlgorithm: 'SHA-256',
  });
  return new Uint8Array(pfx.toSchema().toBER());
}

/** A new P-256 key, as a PKCS#12 file, with its certificate in PEM for whoever is to trust it. */
export async function createSelfSignedKey(
  name: string,
  passphrase: string,
): Promise<{ pkcs12: Uint8Array; certificatePem: string }> {
  if (passphrase.length < MIN_PASSPHRASE_LENGTH)
    throw new InputError(`The passphrase needs at least ${MIN_PASSPHRASE_LENGTH} characters.`);
  const keys = await crypto.subtle.generateKey({ name: 'ECDSA', namedCurve: 'P-256' }, true, ['sign', 'verify']);
  const certificate = await selfSignedCertificate(name, keys);
  return {
    pkcs12: await pkcs12Of(certificate, keys.privateKey, passphrase),
    certificatePem: new X509Certificate(new Uint8Array(certificate.toSchema().toBER())).toString(),
  };
}
