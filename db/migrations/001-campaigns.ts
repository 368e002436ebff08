export const campaigns: string = `
  CREATE TABLE campaigns (
    id          TEXT PRIMARY KEY,
    created_at  TEXT NOT NULL,
    plan_id     TEXT NOT NULL,
    plan_title  TEXT NOT NULL,
    applicant   TEXT NOT NULL,
    product     TEXT NOT NULL,
    purpose     TEXT NOT NULL,
    search_text TEXT NOT NULL,
    simulated   INTEGER NOT NULL,
    -- These four are a cache for the archive's list. Results are always derived from the attempts.
    tested_at   TEXT NOT NULL,
    status      TEXT NOT NULL,
    verdict     TEXT NOT NULL,
    steps_done  INTEGER NOT NULL,
    steps_total INTEGER NOT NULL,
    -- The process that is running the campaign, if any.
    runner_pid  INTEGER
  ) STRICT;

  CREATE INDEX campaigns_by_date ON campaigns (created_at);

  -- Apart from the list, so that a search does not page through them.
  CREATE TABLE campaign_definitions (
    campaign_id TEXT PRIMARY KEY REFERENCES campaigns (id),
    ics         TEXT NOT NULL,
    bench       TEXT NOT NULL,
    limits      TEXT NOT NULL,
    outline     TEXT NOT NULL,
    terms       TEXT NOT NULL
  ) STRICT;

  CREATE TABLE attempts (
    id           INTEGER PRIMARY KEY,
    campaign_id  TEXT NOT NULL REFERENCES campaigns (id),
    step_id      TEXT NOT NULL,
    number       INTEGER NOT NULL,
    started_at   TEXT NOT NULL,
    ended_at     TEXT NOT NULL,
    performer    TEXT,
    verdict      TEXT NOT NULL,
    reason       TEXT,
    measurements TEXT NOT NULL,
    evidence     TEXT NOT NULL,
    UNIQUE (campaign_id, step_id, number)
  ) STRICT;

  CREATE TABLE reports (
    number      TEXT NOT NULL,
    campaign_id TEXT NOT NULL REFERENCES campaigns (id),
    issued_at   TEXT NOT NULL,
    verdict     TEXT NOT NULL,
    signer      TEXT NOT NULL,
    sha256      TEXT NOT NULL,
    amends      TEXT,
    -- A report from another store may have a number that this one has used too.
    UNIQUE (number, campaign_id)
  ) STRICT;
  CREATE INDEX reports_by_campaign ON reports (campaign_id);

  CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;
`;
