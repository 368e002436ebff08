import type { Exchange } from '../iso7816/exchanges.ts';
import type { FrameInWords } from '../iso7816/wording.ts';
import type { ApduExchange } from '../iso14443/apdus.ts';
import type { Judgement } from '../judging/judge.ts';
import type { Analysis } from './analysis.ts';
import type { ContactChannels, LimitSetId } from './settings.ts';

export interface ContactReport {
  /** The first one. Hexadecimal. */
  atr: string | null;
  /** Each command with its response: TPDUs without procedure bytes in T=0, and APDUs in T=1. */
  tpdus: string[];
  channels: ContactChannels;
  /** During the ATR. */
  clockHz?: number;
  frames: FrameInWords[];
  exchanges: Exchange[];
}

/** What `analyze --json` prints. */
export interface AnalysisReport extends Judgement, Pick<Analysis, 'frames' | 'undecoded' | 'findings'> {
  format: string;
  channel?: string;
  /** What the file turned out to hold. Absent where nothing could be made of it. */
  holds?: Analysis['kind'] | 'trace' | 'sweep' | 'contacts' | 'one contact';
  contact?: ContactReport;
  limits: LimitSetId | 'iso7816-3';
  apdus: ApduExchange[];
  /** Each of these rules out a pass. */
  problems: string[];
  notes: string[];
}
