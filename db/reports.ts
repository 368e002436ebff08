import type { Database } from 'better-sqlite3';
import type { IssuedReport } from '../core/campaign/campaign.ts';

/** The register of signed reports. Their PDFs stand in the evidence store. */
export class Reports {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  add(report: IssuedReport): void {
    this.#db
      .prepare('INSERT INTO reports VALUES (@number, @campaignId, @issuedAt, @verdict, @signer, @sha256)')
      .run(report);
  }

  /** Oldest first. */
  of(campaignId: string): IssuedReport[] {
    return this.#db
      .prepare<[string], IssuedReport>(
        `SELECT number, campaign_id AS campaignId, issued_at AS issuedAt, verdict, signer, sha256
         FROM reports WHERE campaign_id = ? ORDER BY rowid`,
      )
      .all(campaignId);
  }
}
