import type { Attempt, Campaign } from '../../core/campaign/campaign.ts';
import type { CampaignResults } from '../../core/campaign/results.ts';
import type { Figure } from '../../core/figure.ts';
import type { Lab, ReportDetails } from '../../core/records/report-details.ts';

export interface SignerStatement {
  name: string;
  selfSigned: boolean;
  /** SHA-256 of each certificate that the signature will carry, the signer's first. */
  certificates: string[];
}

/** All that a report is laid out from. */
export interface ReportData {
  number: string;
  issuedAt: string;
  software: string;
  lab?: Lab;
  details: ReportDetails;
  /** Absent on a draft. */
  signer?: SignerStatement;
  campaign: Campaign;
  attempts: Attempt[];
  /** The plots of the worst steps, by step. */
  figures: Record<string, Figure[]>;
}

export interface Report extends ReportData {
  results: CampaignResults;
}
