const appendOnly = (table: string): string =>
  ['UPDATE', 'DELETE']
    .map(
      (act) =>
        `CREATE TRIGGER ${table}_no_${act.toLowerCase()} BEFORE ${act} ON ${table} BEGIN SELECT RAISE(ABORT, '${table} is append-only'); END;`,
    )
    .join('\n');

export const records: string = `
  -- AUTOINCREMENT remembers the highest number, so that a missing last entry shows too.
  CREATE TABLE audit (
    seq         INTEGER PRIMARY KEY AUTOINCREMENT,
    at          TEXT NOT NULL,
    actor       TEXT,
    campaign_id TEXT NOT NULL,
    kind        TEXT NOT NULL,
    key         TEXT NOT NULL,
    value       TEXT NOT NULL,
    -- For an entry from a bundle: when and by whom it was first made.
    origin      TEXT,
    hash        TEXT NOT NULL
  ) STRICT;
  CREATE INDEX audit_by_subject ON audit (campaign_id, kind, key);

  CREATE TABLE campaign_instruments (
    campaign_id   TEXT NOT NULL REFERENCES campaigns (id),
    name          TEXT NOT NULL,
    search_text   TEXT NOT NULL,
    calibrated_on TEXT,
    PRIMARY KEY (name, campaign_id)
  ) STRICT, WITHOUT ROWID;

  -- Finds the attempt behind a capture without reading every attempt.
  CREATE TABLE capture_uses (
    sha256     TEXT NOT NULL,
    attempt_id INTEGER NOT NULL,
    PRIMARY KEY (sha256, attempt_id)
  ) STRICT, WITHOUT ROWID;

  -- These guard against a slip. A deliberate edit is what the hashes are for.
  ${['audit', 'attempts', 'campaign_definitions', 'reports'].map(appendOnly).join('\n')}
`;
