import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { InputError, messageOf } from '../core/errors.ts';
import { Archive } from './archive.ts';
import { Attempts } from './attempts.ts';
import { Campaigns } from './campaigns.ts';
import { EvidenceStore } from './evidence-store.ts';
import { migrate } from './migrate.ts';
import { Reports } from './reports.ts';
import { Settings } from './settings.ts';
import { Trail } from './trail.ts';

export const DATABASE_NAME = 'cardbench.sqlite';

export interface Store {
  folder: string;
  trail: Trail;
  archive: Archive;
  campaigns: Campaigns;
  attempts: Attempts;
  reports: Reports;
  settings: Settings;
  files: EvidenceStore;
  /** All of `write` is committed, or none of it. */
  atomically<T>(write: () => T): T;
  /** `read` sees the store as of one moment, whatever another process writes meanwhile. */
  consistently<T>(read: () => T): T;
  /** SQLite's own complaints about the file. */
  damage(): string[];
  /** Copies the database, even while a run writes to it. */
  copyDatabase(path: string): Promise<void>;
  close(): void;
}

function openDatabase(folder: string): Database.Database {
  let db: Database.Database | undefined;
  try {
    mkdirSync(folder, { recursive: true });
    db = new Database(join(folder, DATABASE_NAME), { timeout: 15_000 });
    db.pragma('journal_mode = WAL');
    // better-sqlite3's default in WAL mode can lose the last commits on a power cut.
    db.pragma('synchronous = FULL');
    db.pragma('foreign_keys = ON');
    migrate(db);
    return db;
  } catch (error) {
    db?.close();
    throw error instanceof InputError
      ? error
      : new InputError(`The store in ${folder} cannot be opened: ${messageOf(error)}.`);
  }
}

export function openStore(folder: string): Store {
  const db = openDatabase(folder);
  const trail = new Trail(db);
  const archive = new Archive(db);
  return {
    folder,
    trail,
    archive,
    campaigns: new Campaigns(db, trail, archive),
    attempts: new Attempts(db, trail),
    reports: new Reports(db, trail),
    settings: new Settings(db),
    files: new EvidenceStore(join(folder, 'evidence')),
    atomically: (write) => db.transaction(write).immediate(),
    consistently: (read) => db.transaction(read)(),
    damage: () => [
      ...db
        .prepare<[], string>('PRAGMA integrity_check')
        .pluck()
        .all()
        .filter((line) => line !== 'ok'),
      ...db
        .prepare<[], { table: string }>('PRAGMA foreign_key_check')
        .all()
        .map(({ table }) => `A row of ${table} belongs to no campaign.`),
    ],
    // In one step: between steps, each write would start the copy again.
    copyDatabase: async (path) => void (await db.backup(path, { progress: () => 2 ** 31 - 1 })),
    close: () => void db.close(),
  };
}
