import type { ApduExchange } from '../iso14443/apdus.ts';
import type { Judgement } from '../judging/judge.ts';
import type { Analysis } from './analysis.ts';
import type { LimitSetId } from './settings.ts';

/** What `analyze --json` prints. */
export interface AnalysisReport extends Judgement, Pick<Analysis, 'frames' | 'undecoded' | 'findings'> {
  format: string;
  channel?: string;
  /** What the file turned out to hold. Absent where nothing could be made of it. */
  holds?: Analysis['kind'] | 'trace' | 'sweep';
  limits: LimitSetId;
  apdus: ApduExchange[];
  /** Each of these rules out a pass. */
  problems: string[];
  notes: string[];
}
