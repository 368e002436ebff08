// Keys that never leave a PKCS#11 token: a smart card, a USB key or an HSM.
import { createHash, X509Certificate } from 'node:crypto';
import { createRequire } from 'node:module';
import { Integer, Sequence } from 'asn1js';
import { InputError, messageOf } from '../../core/errors.ts';
import { holderOf } from './certificates.ts';
import { type SigningKey, signingKeyOf } from './signing-key.ts';

type Handle = Buffer;
type Attribute = { type: number; value?: number | Buffer };

/** The part of the optional package pkcs11js that we use. */
interface Cryptoki {
  load(path: string): void;
  close(): void;
  C_Initialize(): void;
  C_Finalize(): void;
  C_GetSlotList(tokenPresent: boolean): Handle[];
  C_GetTokenInfo(slot: Handle): { label: string; flags: number };
  C_OpenSession(slot: Handle, flags: number): Handle;
  C_Login(session: Handle, user: number, pin: string): void;
  C_FindObjectsInit(session: Handle, template: Attribute[]): void;
  C_FindObjects(session: Handle, max: number): Handle[];
  C_FindObjectsFinal(session: Handle): void;
  C_GetAttributeValue(session: Handle, object: Handle, template: Attribute[]): { value: Buffer }[];
  C_SignInit(session: Handle, mechanism: { mechanism: number }, key: Handle): void;
  C_Sign(session: Handle, data: Buffer, output: Buffer): Buffer;
}

const CKA = { class: 0x0, value: 0x11, id: 0x102, alwaysAuthenticate: 0x202 };
const CKO = { certificate: 1, privateKey: 3 };
const CKM = { rsaPkcs: 0x1, ecdsa: 0x1041 };
const CKF = { serialSession: 0x4, tokenInitialized: 0x400 };
const CKU = { user: 1, contextSpecific: 2 };

/** RFC 8017, 9.2. Hashing here leaves the token the one mechanism that all of them have. */
const SHA256_DIGEST_INFO = Buffer.from('3031300d060960864801650304020105000420', 'hex');

export interface TokenCertificate {
  token: string;
  holder: string;
  /** SHA-256 */
  fingerprint: string;
}

interface Found extends TokenCertificate {
  session: Handle;
  id: Buffer;
  certificate: X509Certificate;
}

function openLibrary(path: string | undefined): Cryptoki & Disposable {
  if (!path) throw new InputError('No PKCS#11 library is set. An administrator sets it under Laboratory, Profile.');
  let library: Cryptoki;
  try {
    library = new (createRequire(import.meta.url)('pkcs11js').PKCS11)();
  } catch {
    throw new InputError(
      'Signing from a token needs the package pkcs11js, which was not built. Install a C++ compiler, then install cardbench again.',
    );
  }
  try {
    library.load(path);
    library.C_Initialize();
  } catch (error) {
    throw new InputError(`The PKCS#11 library ${path} cannot be used: ${messageOf(error)}.`);
  }
  return Object.assign(library, {
    [Symbol.dispose]() {
      library.C_Finalize();
      library.close();
    },
  });
}

function objectsOf(library: Cryptoki, session: Handle, template: Attribute[]): Handle[] {
  library.C_FindObjectsInit(session, template);
  const found = library.C_FindObjects(session, 100);
  library.C_FindObjectsFinal(session);
  return found;
}

function certificatesOn(library: Cryptoki): Found[] {
  return library.C_GetSlotList(true).flatMap((slot) => {
    const { label, flags } = library.C_GetTokenInfo(slot);
    if (!(flags & CKF.tokenInitialized)) return [];
    const session = library.C_OpenSession(slot, CKF.serialSession);
    return objectsOf(library, session, [{ type: CKA.class, value: CKO.certificate }]).map((object): Found => {
      const [der, id] = library
        .C_GetAttributeValue(session, object, [{ type: CKA.value }, { type: CKA.id }])
        .map(({ value }) => value) as [Buffer, Buffer];
      const certificate = new X509Certificate(der);
      const fingerprint = certificate.fingerprint256.replaceAll(':', '').toLowerCase();
      return { token: label.trim(), holder: holderOf(certificate), fingerprint, session, id, certificate };
    });
  });
}

export function listTokenCertificates(libraryPath: string | undefined): TokenCertificate[] {
  using library = openLibrary(libraryPath);
  return certificatesOn(library).map(({ token, holder, fingerprint }) => ({ token, holder, fingerprint }));
}

/** A token gives r and s side by side. CMS wants them in a sequence. */
function derOfEcdsa(raw: Buffer): Uint8Array {
  const halves = [raw.subarray(0, raw.length / 2), raw.subarray(raw.length / 2)];
  return new Uint8Array(
    new Sequence({ value: halves.map((half) => Integer.fromBigInt(BigInt(`0x${half.toString('hex')}`))) }).toBER(),
  );
}

/** `wanted` is a certificate's holder or fingerprint, or its token's label. The token is open for the length of `use`. */
export async function withTokenKey<T>(
  libraryPath: string | undefined,
  wanted: string,
  pin: string,
  use: (key: SigningKey) => Promise<T>,
): Promise<T> {
  using library = openLibrary(libraryPath);
  const all = certificatesOn(library);
  const matches = all.filter(({ token, holder, fingerprint }) => [token, holder, fingerprint].includes(wanted));
  const [own, ...others] = matches.length > 1 ? matches.filter(({ certificate }) => !certificate.ca) : matches;
  if (!own || others.length > 0) {
    const offer = all.map(({ holder, token }) => `${holder} on ${token}`).join('; ') || 'none';
    throw new InputError(`"${wanted}" does not name one certificate on a token. There are: ${offer}.`);
  }
  const { session, certificate } = own;
  try {
    library.C_Login(session, CKU.user, pin);
  } catch (error) {
    throw new InputError(
      `The token ${own.token} refused the PIN (${messageOf(error)}). It may lock after a few tries.`,
    );
  }
  const [key] = objectsOf(library, session, [
    { type: CKA.class, value: CKO.privateKey },
    { type: CKA.id, value: own.id },
  ]);
  if (!key) throw new InputError(`The token has no private key for the certificate of ${own.holder}.`);

  const isRsa = certificate.publicKey.asymmetricKeyType === 'rsa';
  const asksEachTime = (): boolean => {
    try {
      return library.C_GetAttributeValue(session, key, [{ type: CKA.alwaysAuthenticate }])[0]?.value[0] === 1;
    } catch {
      // Tokens older than PKCS#11 2.20 lack the attribute.
      return false;
    }
  };
  const signingKey = await signingKeyOf({
    certificate: new Uint8Array(certificate.raw),
    certificateChain: all
      .filter((each) => each !== own && each.session === session && each.certificate.ca)
      .map((each) => new Uint8Array(each.certificate.raw)),
    keyType: isRsa ? 'RSA' : 'EC',
    signatureAlgorithm: isRsa ? 'RSASSA-PKCS1-v1_5' : 'ECDSA',
    async sign(data) {
      const digest = createHash('sha256').update(data).digest();
      const needsPin = asksEachTime();
      library.C_SignInit(session, { mechanism: isRsa ? CKM.rsaPkcs : CKM.ecdsa }, key);
      if (needsPin) library.C_Login(session, CKU.contextSpecific, pin);
      const signature = library.C_Sign(
        session,
        isRsa ? Buffer.concat([SHA256_DIGEST_INFO, digest]) : digest,
        Buffer.alloc(1024),
      );
      return isRsa ? new Uint8Array(signature) : derOfEcdsa(signature);
    },
  });
  return await use(signingKey);
}
