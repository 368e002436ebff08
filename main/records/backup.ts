// A backup is a ZIP archive of the database, the evidence files and the lab's own signing keys.
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { chmod, mkdir, readdir, rename, rm, rmdir } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../core/errors.ts';
import { EvidenceStore } from '../../db/evidence-store.ts';
import { DATABASE_NAME, type Store } from '../../db/store.ts';
import { fileError } from '../../drivers/files/small-file.ts';
import { type Examination, examineFolder } from './doctor.ts';
import { openZip, writeZip, type ZipRules, type ZipSource } from './zip.ts';

const KEY_FILE = /^signing-key\.(p12|crt)(\.\d+\.old)?$/;

const RULES: ZipRules = {
  noun: 'backup',
  names: new RegExp(`^cardbench\\.sqlite$|^evidence/[0-9a-f]{64}$|${KEY_FILE.source}`),
  maxFiles: 10_000_000,
  maxBytes: 4096 * 2 ** 30,
};

/** Safe during a run: a file is stored before the row that names it, so files listed after the copy cover it. */
export async function writeBackup(store: Store, path: string): Promise<void> {
  const copy = `${path}.${randomUUID()}.sqlite`;
  try {
    await store.copyDatabase(copy);
    const sources = new Map<string, ZipSource>([[DATABASE_NAME, copy]]);
    for (const name of await readdir(store.folder))
      if (KEY_FILE.test(name)) sources.set(name, join(store.folder, name));
    for (const sha256 of await store.files.list()) sources.set(`evidence/${sha256}`, store.files.pathOf(sha256));
    await writeZip(path, sources);
  } finally {
    await rm(copy, { force: true });
  }
}

/** Into a new or empty folder only, so that it can never cost a record. The folder appears whole or not at all. */
export async function restoreBackup(
  path: string,
  folder: string,
  { evenIfUnsound = false } = {},
): Promise<Examination> {
  if (existsSync(folder) && (await readdir(folder)).length > 0) {
    throw new InputError(`${folder} is not empty. Restore into a new folder with --data, or move this one aside.`);
  }
  using zip = await openZip(path, RULES);
  if (!zip.names.includes(DATABASE_NAME)) throw zip.refusal('it holds no database');
  const staging = join(dirname(resolve(folder)), `.${basename(resolve(folder))}.${randomUUID()}.partial`);
  try {
    await mkdir(staging, { recursive: true }).catch((error: unknown) =>
      Promise.reject(fileError('write', folder, error)),
    );
    const files = new EvidenceStore(join(staging, 'evidence'));
    for (const name of zip.names) {
      const target = name.startsWith('evidence/') ? files.pathOf(basename(name)) : join(staging, name);
      await mkdir(dirname(target), { recursive: true });
      await zip.extract(name, target);
      if (name.includes('.p12')) await chmod(target, 0o600);
    }
    const examination = await examineFolder({ folder: staging });
    if (!examination.sound && !evenIfUnsound)
      throw zip.refusal(`${examination.problems[0]} To restore it as it is, add --even-if-unsound`);
    if (existsSync(folder)) await rmdir(folder);
    await rename(staging, folder);
    return examination;
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}
