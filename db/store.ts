import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { InputError, messageOf } from '../core/errors.ts';
import { Attempts } from './attempts.ts';
import { Campaigns } from './campaigns.ts';
import { EvidenceStore } from './evidence-store.ts';
import { migrate } from './migrate.ts';
import { Reports } from './reports.ts';
import { Settings } from './settings.ts';

export interface Store {
  folder: string;
  campaigns: Campaigns;
  attempts: Attempts;
  reports: Reports;
  settings: Settings;
  files: EvidenceStore;
  /** All of `write` is committed, or none of it. */
  atomically<T>(write: () => T): T;
  close(): void;
}

function openDatabase(folder: string): Database.Database {
  let db: Database.Database | undefined;
  try {
    mkdirSync(folder, { recursive: true });
    db = new Database(join(folder, 'cardbench.sqlite'));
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
  return {
    folder,
    campaigns: new Campaigns(db),
    attempts: new Attempts(db),
    reports: new Reports(db),
    settings: new Settings(db),
    files: new EvidenceStore(join(folder, 'evidence')),
    atomically: (write) => db.transaction(write).immediate(),
    close: () => void db.close(),
  };
}
