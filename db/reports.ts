import type { Database } from 'better-sqlite3';
import type { IssuedReport } from '../core/campaign/campaign.ts';
import type { Entry } from '../core/records/entry.ts';
import { folded } from './archive.ts';
import { reportDigest } from './digests.ts';
import type { Trail } from './trail.ts';

/** The register of signed reports. Their PDFs stand in the evidence store. */
export class Reports {
  readonly #db: Database;
  readonly #trail: Trail;

  constructor(db: Database, trail: Trail) {
    this.#db = db;
    this.#trail = trail;
  }

  add(report: IssuedReport, origin?: Pick<Entry, 'at'>): void {
    const { number, campaignId, amends = null } = report;
    this.#db
      .transaction(() => {
        this.#db
          .prepare('INSERT INTO reports VALUES (@number, @campaignId, @issuedAt, @verdict, @signer, @sha256, @amends)')
          .run({ ...report, amends });
        this.#db
          .prepare('UPDATE campaigns SET search_text = search_text || ? WHERE id = ?')
          .run(`\n${folded(number)}`, campaignId);
        this.#trail.add('report', number, { digest: reportDigest(report) }, campaignId, origin);
      })
      .immediate();
  }

  isTaken(number: string): boolean {
    return this.#db.prepare('SELECT 1 FROM reports WHERE number = ?').get(number) !== undefined;
  }

  /** Oldest first. */
  of(campaignId: string): IssuedReport[] {
    return this.#db
      .prepare<[string], IssuedReport>(
        `SELECT number, campaign_id AS campaignId, issued_at AS issuedAt, verdict, signer, sha256, amends
         FROM reports WHERE campaign_id = ? ORDER BY rowid`,
      )
      .all(campaignId)
      .map((report) => ({ ...report, amends: report.amends ?? undefined }));
  }
}
