import type { Database } from 'better-sqlite3';
import type { CampaignSummary } from '../core/campaign/campaign.ts';
import { SEARCH_PAGE, type Search } from '../core/records/search.ts';

const SUMMARY = `SELECT id, created_at AS createdAt, plan_id AS plan, plan_title AS planTitle, applicant, product, purpose, simulated,
  status, verdict, steps_done AS stepsDone, steps_total AS stepsTotal,
  (SELECT json_group_array(number ORDER BY rowid) FROM reports WHERE campaign_id = campaigns.id) AS reports FROM campaigns`;

type SummaryRow = Omit<CampaignSummary, 'simulated' | 'reports'> & { simulated: number; reports: string };

const STROKED: Record<string, string> = { ł: 'l', ø: 'o', đ: 'd', ß: 'ss' };

/** Lower case without accents, so that "pruflabor lodz" finds "Prüflabor Łódź". */
export function folded(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[łøđß]/g, (letter) => STROKED[letter] ?? letter);
}

function instrumentFilter(sinceCalibration: boolean | undefined): string {
  const firstDay = sinceCalibration ? `coalesce(max(calibrated_on), '')` : `''`;
  return `id IN (
    SELECT campaign_id
    FROM (SELECT name, ${firstDay} AS first_day FROM campaign_instruments WHERE instr(search_text, ?) GROUP BY name)
    JOIN campaign_instruments USING (name) JOIN campaigns AS used_in ON used_in.id = campaign_id
    WHERE used_in.tested_at >= first_day)`;
}

/** Finds campaigns. It reads only the short rows of the list, never a definition or an attempt. */
export class Archive {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  find(id: string): CampaignSummary | undefined {
    return this.#select('WHERE id = ?', [id])[0];
  }

  /** One page, newest first. */
  search({
    query = '',
    plan,
    verdict,
    instrument,
    from,
    to,
    sinceCalibration,
    offset = 0,
  }: Search = {}): CampaignSummary[] {
    const filters: [condition: string, value: string | undefined][] = [
      ...folded(query)
        .split(/\s+/)
        .map((word): [string, string] => ['instr(search_text, ?)', word]),
      ['plan_id = ?', plan],
      ['verdict = ?', verdict],
      ['tested_at >= ?', from],
      ['substr(created_at, 1, 10) <= ?', to],
      [instrumentFilter(sinceCalibration), instrument && folded(instrument)],
    ];
    const given = filters.filter(([, value]) => value);
    const where = ['TRUE', ...given.map(([condition]) => condition)].join(' AND ');
    return this.#select(`WHERE ${where} ORDER BY created_at DESC LIMIT ${SEARCH_PAGE} OFFSET ?`, [
      ...given.map(([, value]) => value),
      offset,
    ]);
  }

  ids(): string[] {
    return this.#db.prepare<[], string>('SELECT id FROM campaigns ORDER BY created_at').pluck().all();
  }

  /** Make, model and serial number of everything that any campaign has used. */
  instruments(): string[] {
    return this.#db.prepare<[], string>('SELECT DISTINCT name FROM campaign_instruments ORDER BY name').pluck().all();
  }

  #select(clause: string, values: unknown[]): CampaignSummary[] {
    return this.#db
      .prepare<unknown[], SummaryRow>(`${SUMMARY} ${clause}`)
      .all(...values)
      .map((row) => ({ ...row, simulated: row.simulated === 1, reports: JSON.parse(row.reports) }));
  }
}
