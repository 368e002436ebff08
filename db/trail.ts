import type { Database, Statement } from 'better-sqlite3';
import { AUDIT_PAGE, type Entry, type EntryKind, type EntryValues, type TrailHead } from '../core/records/entry.ts';
import { sha256Of } from './evidence-store.ts';

interface Row {
  seq: number;
  at: string;
  actor: string | null;
  campaignId: string;
  kind: EntryKind;
  key: string;
  value: string;
  origin: string | null;
  hash: string;
}

const ROW = 'SELECT seq, at, actor, campaign_id AS campaignId, kind, key, value, origin, hash FROM audit';
const EMPTY: TrailHead = { seq: 0, hash: '0'.repeat(64) };

export function digestOf(...parts: unknown[]): string {
  return sha256Of(Buffer.from(JSON.stringify(parts)));
}

function hashOf(previous: string, { seq, at, actor, campaignId, kind, key, value, origin }: Omit<Row, 'hash'>): string {
  return digestOf(previous, seq, at, actor, campaignId, kind, key, value, origin);
}

function entryFrom<Kind extends EntryKind>({ seq, at, actor, campaignId, kind, key, value, origin }: Row): Entry<Kind> {
  const made = origin ? JSON.parse(origin) : { at, by: actor ?? undefined };
  return { seq, kind: kind as Kind, key, campaignId, value: JSON.parse(value), ...made, imported: origin !== null };
}

/** The audit trail: append-only, each entry chained to the one before it by SHA-256. */
export class Trail {
  /** Who is signed in. */
  actor?: string;
  readonly #db: Database;
  readonly #insert: Statement;
  readonly #last: Statement<[], TrailHead>;
  readonly #highest: Statement<[], number>;

  constructor(db: Database) {
    this.#db = db;
    this.#insert = db.prepare(
      'INSERT INTO audit VALUES (@seq, @at, @actor, @campaignId, @kind, @key, @value, @origin, @hash)',
    );
    this.#last = db.prepare('SELECT seq, hash FROM audit ORDER BY seq DESC LIMIT 1');
    this.#highest = db.prepare<[], number>(`SELECT seq FROM sqlite_sequence WHERE name = 'audit'`).pluck();
  }

  head(): TrailHead {
    return this.#last.get() ?? EMPTY;
  }

  add<Kind extends EntryKind>(
    kind: Kind,
    key: string,
    value: EntryValues[Kind],
    campaignId = '',
    origin?: Pick<Entry, 'at' | 'by'>,
  ): void {
    this.#db
      .transaction(() => {
        const row = {
          // Not the head's number plus one, which would close the gap that a deleted last entry leaves.
          seq: (this.#highest.get() ?? 0) + 1,
          at: new Date().toISOString(),
          actor: this.actor ?? null,
          campaignId,
          kind,
          key: key.toWellFormed(),
          value: JSON.stringify(value),
          origin: origin ? JSON.stringify({ at: origin.at, by: origin.by }) : null,
        };
        this.#insert.run({ ...row, hash: hashOf(this.head().hash, row) });
      })
      .immediate();
  }

  /** The lab's current value of one thing. */
  current<Kind extends EntryKind>(kind: Kind, key = ''): EntryValues[Kind] | undefined {
    return this.#select<Kind>(`WHERE campaign_id = '' AND kind = ? AND key = ? ORDER BY seq DESC LIMIT 1`, kind, key)[0]
      ?.value;
  }

  /** The lab's newest entry for each key of a kind. */
  allCurrent<Kind extends EntryKind>(kind: Kind): Entry<Kind>[] {
    return this.#select(
      `WHERE seq IN (SELECT max(seq) FROM audit WHERE campaign_id = '' AND kind = ? GROUP BY key) ORDER BY key`,
      kind,
    );
  }

  /** A campaign's entries, oldest first, but for the many of its attempts. */
  paperworkOf(campaignId: string): Entry[] {
    return this.#select(`WHERE campaign_id = ? AND kind != 'attempt' ORDER BY seq`, campaignId);
  }

  /** The digests of a campaign's rows, by kind and key. */
  digestsOf(campaignId: string): Map<string, string> {
    const rows = this.#db
      .prepare<[string], [string, string]>(
        `SELECT kind || ' ' || key, iif(json_valid(value), value ->> 'digest', '') FROM audit
         WHERE campaign_id = ? AND kind IN ('campaign', 'attempt', 'report')`,
      )
      .raw()
      .all(campaignId);
    return new Map(rows);
  }

  /** Newest first. */
  page({
    campaignId,
    before = Number.MAX_SAFE_INTEGER,
    attempts,
  }: {
    campaignId?: string;
    before?: number;
    attempts?: boolean;
  }): Entry[] {
    const filter = `${campaignId ? 'AND campaign_id = ?' : ''} ${attempts ? '' : `AND kind != 'attempt'`}`;
    return this.#select(
      `WHERE seq < ? ${filter} ORDER BY seq DESC LIMIT ${AUDIT_PAGE}`,
      before,
      ...(campaignId ? [campaignId] : []),
    );
  }

  campaignIds(): string[] {
    return this.#db.prepare<[], string>(`SELECT DISTINCT campaign_id FROM audit WHERE campaign_id != ''`).pluck().all();
  }

  holds({ seq, hash }: TrailHead): boolean {
    return this.#db.prepare('SELECT hash FROM audit WHERE seq = ?').pluck().get(seq) === hash;
  }

  /** Every place where the chain is broken. */
  breaks(): string[] {
    const problems: string[] = [];
    const missing = (from: number, to: number): string =>
      from === to ? `Audit entry ${from} is missing.` : `Audit entries ${from} to ${to} are missing.`;
    this.#db.transaction(() => {
      let previous = EMPTY;
      for (const row of this.#db.prepare<[], Row>(`${ROW} ORDER BY seq`).iterate()) {
        if (row.seq !== previous.seq + 1) problems.push(missing(previous.seq + 1, row.seq - 1));
        else if (row.hash !== hashOf(previous.hash, row)) problems.push(`Audit entry ${row.seq} has been altered.`);
        previous = row;
      }
      const highest = this.#highest.get() ?? 0;
      if (highest > previous.seq) problems.push(missing(previous.seq + 1, highest));
    })();
    return problems;
  }

  #select<Kind extends EntryKind>(clause: string, ...values: (string | number)[]): Entry<Kind>[] {
    return this.#db
      .prepare<unknown[], Row>(`${ROW} ${clause}`)
      .all(...values)
      .map(entryFrom<Kind>);
  }
}
