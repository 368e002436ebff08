import type { Database } from 'better-sqlite3';
import type { Attempt } from '../core/campaign/campaign.ts';

const ATTEMPT = `SELECT step_id AS stepId, number, started_at AS startedAt, ended_at AS endedAt, verdict, reason,
  measurements, evidence FROM attempts`;

type AttemptRow = Omit<Attempt, 'reason' | 'measurements' | 'evidence'> & {
  reason: string | null;
  measurements: string;
  evidence: string;
};

function attemptFrom(row: AttemptRow): Attempt {
  return {
    ...row,
    reason: row.reason ?? undefined,
    measurements: JSON.parse(row.measurements),
    evidence: JSON.parse(row.evidence),
  };
}

/** Append-only. */
export class Attempts {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  add(campaignId: string, attempt: Attempt): void {
    const { stepId, number, startedAt, endedAt, verdict, reason, measurements, evidence } = attempt;
    this.#db
      .prepare('INSERT INTO attempts VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)')
      .run(
        campaignId,
        stepId,
        number,
        startedAt,
        endedAt,
        verdict,
        reason ?? null,
        JSON.stringify(measurements),
        JSON.stringify(evidence),
      );
  }

  /** Oldest first. */
  of(campaignId: string): Attempt[] {
    return this.#db
      .prepare<[string], AttemptRow>(`${ATTEMPT} WHERE campaign_id = ? ORDER BY id`)
      .all(campaignId)
      .map(attemptFrom);
  }

  find(campaignId: string, stepId: string, number: number): Attempt | undefined {
    const row = this.#db
      .prepare<[string, string, number], AttemptRow>(`${ATTEMPT} WHERE campaign_id = ? AND step_id = ? AND number = ?`)
      .get(campaignId, stepId, number);
    return row && attemptFrom(row);
  }
}
