import type { Database } from 'better-sqlite3';
import { InputError } from '../core/errors.ts';
import { campaigns } from './migrations/001-campaigns.ts';
import { records } from './migrations/002-records.ts';

/** A store's `user_version` counts how many of these it has had. A released one is never edited. */
export const MIGRATIONS: readonly string[] = [campaigns, records];

export function migrate(db: Database, migrations: readonly string[] = MIGRATIONS): void {
  const versionOf = (): number => db.pragma('user_version', { simple: true }) as number;
  if (versionOf() > migrations.length) {
    throw new InputError(`The store ${db.name} was written by a newer cardbench. Update cardbench to open it.`);
  }
  if (versionOf() === migrations.length) return;
  if (versionOf() > 0)
    db.prepare('VACUUM INTO ?').run(`${db.name}.version-${versionOf()}.${Date.now()}-${process.pid}.backup`);
  // The version is read again under the lock, since another process may have got there first.
  db.transaction(() => {
    for (const migration of migrations.slice(versionOf())) db.exec(migration);
    db.pragma(`user_version = ${migrations.length}`);
  }).immediate();
}
