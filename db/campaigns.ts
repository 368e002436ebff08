import type { Database } from 'better-sqlite3';
import { equipmentOf, isSimulated } from '../core/bench/bench-config.ts';
import type { Campaign, CampaignStatus, CampaignSummary } from '../core/campaign/campaign.ts';
import { InputError } from '../core/errors.ts';
import type { Verdict } from '../core/judging/verdict.ts';
import type { Entry } from '../core/records/entry.ts';
import { type Archive, folded } from './archive.ts';
import { campaignDigest } from './digests.ts';
import type { Trail } from './trail.ts';

function noSuchCampaign(id: string): never {
  throw new InputError(`There is no campaign "${id}" in this store.`);
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    // Another user's process.
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

export class Campaigns {
  readonly #db: Database;
  readonly #trail: Trail;
  readonly #archive: Archive;
  /** A dead process may have had this one's number. */
  readonly #claimed = new Set<string>();

  constructor(db: Database, trail: Trail, archive: Archive) {
    this.#db = db;
    this.#trail = trail;
    this.#archive = archive;
  }

  add(campaign: Campaign, origin?: Pick<Entry, 'at' | 'by'>): void {
    const { id, createdAt, ics, bench, limits, outline, terms } = campaign;
    const names = [outline.plan.id, outline.plan.title, ics.applicant.name, ics.product.name];
    const searchText = folded(
      [id, ...names, ics.product.version, ...ics.samples.map((sample) => sample.id)].join('\n'),
    );
    this.#db
      .transaction(() => {
        this.#db
          .prepare(`INSERT INTO campaigns VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 'open', 'not-run', 0, ?, NULL)`)
          .run(
            id,
            createdAt,
            ...names,
            terms.purpose,
            searchText,
            Number(isSimulated(bench)),
            createdAt,
            outline.steps.length,
          );
        this.#db
          .prepare('INSERT INTO campaign_definitions VALUES (?, ?, ?, ?, ?, ?)')
          .run(id, ...[ics, bench, limits, outline, terms].map((part) => JSON.stringify(part)));
        const addInstrument = this.#db.prepare('INSERT OR IGNORE INTO campaign_instruments VALUES (?, ?, ?, ?)');
        for (const { equipment, serial, calibratedOn } of equipmentOf(bench)) {
          const name = [equipment, serial].filter(Boolean).join(', ');
          if (name) addInstrument.run(id, name, folded(name), calibratedOn ?? null);
        }
        this.#trail.add('campaign', id, { digest: campaignDigest(campaign) }, id, origin);
      })
      .immediate();
  }

  get(id: string): Campaign {
    const { createdAt } = this.summary(id);
    const row =
      this.#db
        .prepare<[string], Record<string, string>>(
          'SELECT ics, bench, limits, outline, terms FROM campaign_definitions WHERE campaign_id = ?',
        )
        .get(id) ?? noSuchCampaign(id);
    const parts = Object.fromEntries(Object.entries(row).map(([name, json]) => [name, JSON.parse(json)]));
    return { id, createdAt, ...parts } as Campaign;
  }

  summary(id: string): CampaignSummary {
    return this.#archive.find(id) ?? noSuchCampaign(id);
  }

  setProgress(id: string, progress: { verdict: Verdict; stepsDone: number; testedAt: string }): void {
    this.#db
      .prepare('UPDATE campaigns SET verdict = @verdict, steps_done = @stepsDone, tested_at = @testedAt WHERE id = @id')
      .run({ ...progress, id });
  }

  /** Throws while a run has the campaign, in this process or another. The claim of a process that has died lapses. */
  requireIdle(id: string): void {
    const pid = this.#db
      .prepare<[string], number | null>('SELECT runner_pid FROM campaigns WHERE id = ?')
      .pluck()
      .get(id);
    if (pid === process.pid ? this.#claimed.has(id) : pid && isAlive(pid)) {
      const where = pid === process.pid ? '' : ` in another cardbench (process ${pid})`;
      throw new InputError(`Campaign ${id} is running${where}. Finish or abort it first.`);
    }
  }

  claim(id: string): void {
    this.#db
      .transaction(() => {
        this.requireIdle(id);
        this.#db.prepare(`UPDATE campaigns SET runner_pid = ?, status = 'open' WHERE id = ?`).run(process.pid, id);
        this.#trail.add('run', id, { status: 'started' }, id);
      })
      .immediate();
    this.#claimed.add(id);
  }

  release(id: string, status: CampaignStatus): void {
    this.#claimed.delete(id);
    this.#db
      .transaction(() => {
        this.setStatus(id, status);
        this.#trail.add('run', id, { status }, id);
      })
      .immediate();
  }

  setStatus(id: string, status: CampaignStatus): void {
    this.#db.prepare('UPDATE campaigns SET runner_pid = NULL, status = ? WHERE id = ?').run(status, id);
  }
}
