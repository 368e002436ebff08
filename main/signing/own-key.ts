// The self-signed key that the window creates. It stands beside the store, under its passphrase.
import { X509Certificate } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Store } from '../../db/store.ts';
import { holderOf } from './certificates.ts';

export function ownKeyPath({ folder }: Store): string {
  return join(folder, 'signing-key.p12');
}

export function certificatePathFor(keyPath: string): string {
  return `${keyPath.replace(/\.(p12|pfx)$/i, '')}.crt`;
}

export async function describeOwnKey(store: Store): Promise<{ name: string; certificatePem: string } | undefined> {
  const path = certificatePathFor(ownKeyPath(store));
  if (!existsSync(path)) return undefined;
  const certificatePem = await readFile(path, 'utf8');
  return { name: holderOf(new X509Certificate(certificatePem)), certificatePem };
}

/** An earlier key is set aside, never overwritten: its certificate still vouches for the reports that it signed. */
export async function writeNewKey(keyPath: string, name: string, passphrase: string): Promise<void> {
  const { createSelfSignedKey } = await import('./self-signed.ts');
  const { pkcs12, certificatePem } = await createSelfSignedKey(name, passphrase);
  const certificatePath = certificatePathFor(keyPath);
  const stamp = Date.now();
  for (const path of [keyPath, certificatePath].filter((each) => existsSync(each)))
    await rename(path, `${path}.${stamp}.old`);
  await writeFile(keyPath, pkcs12, { mode: 0o600 });
  await writeFile(certificatePath, certificatePem);
}
