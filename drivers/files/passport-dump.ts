// A folder of files read from a passport, and the country certificates to check them against.
import { readdir, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { EF_SOD, LDS_FILES, type LdsContents, MAX_FILE_BYTES } from '../../core/emrtd/lds.ts';
import { type Certificate, certificateOf, certificatesInPem } from '../../core/emrtd/pki/certificate.ts';
import { MalformedError, readTlv } from '../../core/emrtd/tlv.ts';
import { InputError } from '../../core/errors.ts';
import { toHex } from '../../core/hex.ts';
import { fileError, readSmallFile } from './small-file.ts';
import { decodeText } from './text.ts';

export const MAX_FOLDER_FILES = 1000;
const MAX_CERTIFICATE_FILE_BYTES = 8 * 2 ** 20;

export interface PassportDump {
  files: LdsContents;
  /** Names of what is no file of the LDS. */
  ignored: string[];
}

async function filesIn(folder: string): Promise<{ name: string; path: string; size: number }[]> {
  const names = await readdir(folder).catch((error) => {
    throw fileError('read', folder, error);
  });
  if (names.length > MAX_FOLDER_FILES) throw new InputError(`${folder} holds more than ${MAX_FOLDER_FILES} files.`);
  const entries = [];
  for (const name of names.filter((each) => !each.startsWith('.')).sort()) {
    const path = join(folder, name);
    const status = await stat(path).catch(() => undefined);
    if (status?.isFile()) entries.push({ name, path, size: status.size });
  }
  return entries;
}

/** The outer object, if nothing follows it but the filler of a file that is larger than its content. */
function outerObject(bytes: Uint8Array): Uint8Array | undefined {
  try {
    const { raw } = readTlv(bytes);
    return bytes.subarray(raw.length).every((byte) => byte === 0x00 || byte === 0xff) ? raw : undefined;
  } catch (error) {
    if (error instanceof MalformedError) return undefined;
    throw error;
  }
}

/** The tags of the LDS are also lower-case letters, with which any note may begin. */
function isText(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte >= 0x20 || [0x09, 0x0a, 0x0d].includes(byte));
}

/** Knows each file by its tag. A damaged one is kept as it is, so that its hash fails. */
export async function readPassportDump(folder: string): Promise<PassportDump> {
  const entries = await filesIn(folder);
  const found = [];
  for (const { name, path, size } of entries) {
    if (size === 0 || size > MAX_FILE_BYTES) continue;
    const bytes = Uint8Array.from(await readSmallFile(path, MAX_FILE_BYTES));
    const file = LDS_FILES.find(({ tag }) => tag === bytes[0]);
    if (file && !isText(bytes)) found.push({ name, file, bytes: outerObject(bytes) ?? bytes });
  }
  const files: Record<string, Uint8Array> = {};
  for (const [{ name }, copies] of Map.groupBy(found, ({ file }) => file)) {
    const first = copies[0]!;
    const other = copies.find(({ bytes }) => toHex(bytes) !== toHex(first.bytes));
    if (other)
      throw new InputError(
        `${first.name} and ${other.name} both have the tag of ${name}, and differ. Keep one passport to a folder.`,
      );
    files[name] = first.bytes;
  }
  if (!files[EF_SOD.name])
    throw new InputError(`${folder} holds no EF.SOD: no binary file of up to 1 MiB begins with the tag 77.`);
  const used = found.map(({ name }) => name);
  return { files, ignored: entries.map(({ name }) => name).filter((name) => !used.includes(name)) };
}

async function certificatesInFile(path: string): Promise<Certificate[]> {
  const bytes = Uint8Array.from(await readSmallFile(path, MAX_CERTIFICATE_FILE_BYTES));
  const text = decodeText(bytes);
  try {
    return text.includes('-----BEGIN') ? certificatesInPem(text) : [certificateOf(readTlv(bytes))];
  } catch (error) {
    if (!(error instanceof MalformedError)) throw error;
    throw new InputError(`${basename(path)} is not an X.509 certificate in PEM or DER: ${error.message}.`);
  }
}

/** One file in DER or PEM, or a folder of them. */
export async function readCountryCertificates(path: string): Promise<Certificate[]> {
  if (!(await stat(path).catch(() => undefined))?.isDirectory()) return certificatesInFile(path);
  const files = (await filesIn(path)).filter(({ name }) => /\.(cer|crt|der|pem)$/i.test(name));
  if (files.length === 0) throw new InputError(`${path} holds no .cer, .crt, .der or .pem file.`);
  const certificates: Certificate[] = [];
  for (const file of files) certificates.push(...(await certificatesInFile(file.path)));
  return certificates;
}
