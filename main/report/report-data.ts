import type { CampaignResults } from '../../core/campaign/results.ts';
import type { Figure } from '../../core/figure.ts';
import type { TrailHead } from '../../core/records/entry.ts';
import type { Dossier } from '../../core/records/obstacles.ts';
import type { ReportDetails } from '../../core/records/report-details.ts';

/** ETSI EN 319 142-1: B-B is the bare signature, B-T adds a time stamp. */
export type PadesLevel = 'B-B' | 'B-T';

export interface SignerStatement {
  name: string;
  selfSigned: boolean;
  /** SHA-256 of each certificate that the signature will carry, the signer's first. */
  certificates: string[];
}

/** All that a report is laid out from. */
export interface ReportData extends Dossier {
  number: string;
  issuedAt: string;
  software: string;
  details: ReportDetails;
  /** Absent on a draft. */
  signer?: SignerStatement & { level: PadesLevel };
  /** The report that this one replaces. */
  amends?: { number: string; issuedAt: string };
  audit: TrailHead;
  /** The plots of the worst steps, by step. */
  figures: Record<string, Figure[]>;
  /** The logo and the photos, by their SHA-256. */
  images: Record<string, Uint8Array>;
}

export interface Report extends ReportData {
  results: CampaignResults;
}
