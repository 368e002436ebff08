import type { Database } from 'better-sqlite3';
import type { Attempt } from '../core/campaign/campaign.ts';
import type { Origin } from '../core/evidence.ts';
import type { Entry } from '../core/records/entry.ts';
import { attemptDigest, attemptKey } from './digests.ts';
import type { Trail } from './trail.ts';

const ATTEMPT = `SELECT step_id AS stepId, number, started_at AS startedAt, ended_at AS endedAt, performer AS "by", verdict, reason,
  measurements, evidence FROM attempts`;

type AttemptRow = Omit<Attempt, 'by' | 'reason' | 'measurements' | 'evidence'> & {
  by: string | null;
  reason: string | null;
  measurements: string;
  evidence: string;
};

function attemptFrom(row: AttemptRow): Attempt {
  return {
    ...row,
    by: row.by ?? undefined,
    reason: row.reason ?? undefined,
    measurements: JSON.parse(row.measurements),
    evidence: JSON.parse(row.evidence),
  };
}

/** Append-only. */
export class Attempts {
  readonly #db: Database;
  readonly #trail: Trail;

  constructor(db: Database, trail: Trail) {
    this.#db = db;
    this.#trail = trail;
  }

  add(campaignId: string, attempt: Attempt, origin?: Pick<Entry, 'at' | 'by'>): void {
    const { stepId, number, startedAt, endedAt, by = null, verdict, reason } = attempt;
    const json = [attempt.measurements, attempt.evidence].map((part) => JSON.stringify(part));
    this.#db
      .transaction(() => {
        const { lastInsertRowid } = this.#db
          .prepare('INSERT INTO attempts VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)')
          .run(campaignId, stepId, number, startedAt, endedAt, by, verdict, reason?.toWellFormed() ?? null, ...json);
        for (const item of Object.values(attempt.evidence))
          if (item.kind === 'capture')
            this.#db.prepare('INSERT OR IGNORE INTO capture_uses VALUES (?, ?)').run(item.sha256, lastInsertRowid);
        // A bench file that was edited to look real shows only in its evidence.
        if (Object.values(attempt.evidence).some((item) => item.origin === 'simulated'))
          this.#db.prepare('UPDATE campaigns SET simulated = 1 WHERE id = ? AND simulated = 0').run(campaignId);
        this.#trail.add(
          'attempt',
          attemptKey(attempt),
          { digest: attemptDigest(attempt), verdict },
          campaignId,
          origin,
        );
      })
      .immediate();
  }

  count(campaignId: string): number {
    return (
      this.#db
        .prepare<[string], number>('SELECT count(*) FROM attempts WHERE campaign_id = ?')
        .pluck()
        .get(campaignId) ?? 0
    );
  }

  /** Oldest first. */
  of(campaignId: string): Attempt[] {
    return this.#db
      .prepare<[string], AttemptRow>(`${ATTEMPT} WHERE campaign_id = ? ORDER BY id`)
      .all(campaignId)
      .map(attemptFrom);
  }

  /** The campaign that last recorded this capture, and where its samples came from. */
  lastUseOfCapture(sha256: string): { campaignId: string; origin: Origin; fileName: string | null } | undefined {
    return this.#db
      .prepare<{ sha256: string }, { campaignId: string; origin: Origin; fileName: string | null }>(
        `SELECT campaign_id AS campaignId, item.value ->> 'origin' AS origin, item.value ->> 'fileName' AS fileName
         FROM capture_uses JOIN attempts ON attempts.id = attempt_id, json_each(evidence) AS item
         WHERE sha256 = :sha256 AND item.value ->> 'sha256' = :sha256 ORDER BY attempt_id DESC LIMIT 1`,
      )
      .get({ sha256 });
  }

  find(campaignId: string, stepId: string, number: number): Attempt | undefined {
    const row = this.#db
      .prepare<[string, string, number], AttemptRow>(`${ATTEMPT} WHERE campaign_id = ? AND step_id = ? AND number = ?`)
      .get(campaignId, stepId, number);
    return row && attemptFrom(row);
  }
}
