import type { Database } from 'better-sqlite3';
import { isSimulated } from '../core/bench/bench-config.ts';
import type { Campaign, CampaignStatus, CampaignSummary } from '../core/campaign/campaign.ts';
import { InputError } from '../core/errors.ts';
import type { Verdict } from '../core/judging/verdict.ts';

export const MAX_LISTED = 200;

const SUMMARY = `SELECT id, created_at AS createdAt, plan_title AS planTitle, applicant, product, simulated, status, verdict,
  steps_done AS stepsDone, steps_total AS stepsTotal FROM campaigns`;

type SummaryRow = Omit<CampaignSummary, 'simulated'> & { simulated: number };

/** Lower case without accents, so that "pruflabor" finds "Prüflabor". */
function folded(text: string): string {
  return text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
}

function summaryFrom(row: SummaryRow): CampaignSummary {
  return { ...row, simulated: row.simulated === 1 };
}

function noSuchCampaign(id: string): never {
  throw new InputError(`There is no campaign "${id}" in this store.`);
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

export class Campaigns {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  add({ id, createdAt, ics, bench, limits, outline }: Campaign): void {
    const [title, applicant, product] = [outline.plan.title, ics.applicant.name, ics.product.name];
    const searchText = folded([id, title, applicant, product, ...ics.samples.map((sample) => sample.id)].join('\n'));
    this.#db.transaction(() => {
      this.#db
        .prepare(`INSERT INTO campaigns VALUES (?, ?, ?, ?, ?, ?, ?, 'open', 'not-run', 0, ?, NULL)`)
        .run(id, createdAt, title, applicant, product, searchText, Number(isSimulated(bench)), outline.steps.length);
      this.#db
        .prepare('INSERT INTO campaign_definitions VALUES (?, ?, ?, ?, ?)')
        .run(id, ...[ics, bench, limits, outline].map((part) => JSON.stringify(part)));
    })();
  }

  get(id: string): Campaign {
    const { createdAt } = this.summary(id);
    const row =
      this.#db
        .prepare<[string], Record<'ics' | 'bench' | 'limits' | 'outline', string>>(
          'SELECT ics, bench, limits, outline FROM campaign_definitions WHERE campaign_id = ?',
        )
        .get(id) ?? noSuchCampaign(id);
    const { parse } = JSON;
    return {
      id,
      createdAt,
      ics: parse(row.ics),
      bench: parse(row.bench),
      limits: parse(row.limits),
      outline: parse(row.outline),
    };
  }

  summary(id: string): CampaignSummary {
    return summaryFrom(this.#db.prepare<[string], SummaryRow>(`${SUMMARY} WHERE id = ?`).get(id) ?? noSuchCampaign(id));
  }

  /** The newest campaigns that hold every word of `query`. */
  search(query: string): CampaignSummary[] {
    const words = folded(query).split(/\s+/).filter(Boolean);
    const filter = ['TRUE', ...words.map(() => 'instr(search_text, ?)')].join(' AND ');
    return this.#db
      .prepare<string[], SummaryRow>(`${SUMMARY} WHERE ${filter} ORDER BY created_at DESC LIMIT ${MAX_LISTED}`)
      .all(...words)
      .map(summaryFrom);
  }

  setProgress(id: string, verdict: Verdict, stepsDone: number): void {
    this.#db.prepare('UPDATE campaigns SET verdict = ?, steps_done = ? WHERE id = ?').run(verdict, stepsDone, id);
  }

  /** Takes the campaign for this process. The claim of a process that has died lapses. */
  claim(id: string): void {
    this.#db
      .transaction(() => {
        const pid = this.#db
          .prepare<[string], number | null>('SELECT runner_pid FROM campaigns WHERE id = ?')
          .pluck()
          .get(id);
        if (pid && pid !== process.pid && isAlive(pid)) {
          throw new InputError(`Campaign ${id} is being run by another cardbench (process ${pid}).`);
        }
        this.#db.prepare(`UPDATE campaigns SET runner_pid = ?, status = 'open' WHERE id = ?`).run(process.pid, id);
      })
      .immediate();
  }

  release(id: string, status: CampaignStatus): void {
    this.#db.prepare('UPDATE campaigns SET runner_pid = NULL, status = ? WHERE id = ?').run(status, id);
  }
}
