import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, onTestFinished, test } from 'vitest';
import { scratchFolder } from '../testing/scratch.ts';
import { MIGRATIONS, migrate } from './migrate.ts';
import { openStore } from './store.ts';

function opened(folder, name = 'cardbench.sqlite') {
  const db = new Database(join(folder, name));
  onTestFinished(() => void db.close());
  return db;
}
const versionOf = (db) => db.pragma('user_version', { simple: true });

test('an older store is backed up, then migrated with its rows', () => {
  const folder = scratchFolder();
  const old = opened(folder);
  migrate(old, MIGRATIONS.slice(0, 1));
  old.exec(`INSERT INTO settings VALUES ('kept', '7')`);
  const store = openStore(folder);
  expect([store.settings.get('kept'), versionOf(old)]).toEqual([7, MIGRATIONS.length]);
  store.close();
  const backup = opened(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.backup')),
  );
  expect([versionOf(backup), backup.prepare('SELECT value FROM settings').pluck().get()]).toEqual([1, '7']);
});

test('a migration that fails leaves the store as it was', () => {
  const db = opened(scratchFolder());
  migrate(db);
  expect(() => migrate(db, [...MIGRATIONS, 'DROP TABLE settings; NOT SQL'])).toThrow();
  expect([versionOf(db), db.prepare('SELECT * FROM settings').all()]).toEqual([MIGRATIONS.length, []]);
});

test('a newer store, or a file that is none, is refused by name', () => {
  const [newer, junk] = [scratchFolder(), scratchFolder()];
  opened(newer).pragma(`user_version = ${MIGRATIONS.length + 1}`);
  expect(() => openStore(newer)).toThrow(/newer cardbench/);
  writeFileSync(join(junk, 'cardbench.sqlite'), 'not a database, but long enough to be read as one');
  expect(() => openStore(junk)).toThrow(/cannot be opened/);
});
