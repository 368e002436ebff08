// How a file is to be read and judged: the same choices on the command line and in the window.
import type { CardType } from '../iso14443/constants.ts';
import type { CalibrationCoil } from './carrier.ts';
import type { SidebandOptions } from './sidebands.ts';

export const LIMIT_SET_TITLES = {
  'iso14443-2001': 'ISO/IEC 14443:2001',
  'iso14443-2016': 'ISO/IEC 14443:2016',
  epassport: 'ePassport (Amd 7)',
} as const;

export type LimitSetId = keyof typeof LIMIT_SET_TITLES;
export const DEFAULT_LIMIT_SET: LimitSetId = 'iso14443-2001';

/** What a user may supply where a file does not say. */
export interface FileHints {
  /** Stands in for the file's time base. Rows with uneven times are resampled at this rate. */
  sampleRateHz?: number;
  type?: CardType;
  /** Whether a file's two channels are the I and Q of one signal. */
  iq?: boolean;
}

/** The channels of a contact capture, by name or number. "none" says that one was not recorded. */
export interface ContactChannels {
  io?: string;
  clk?: string;
  rst?: string;
}

export interface AnalysisSettings extends ContactChannels {
  /** Counted from 1, or a name. */
  channel?: string;
  limits?: LimitSetId;
  /** The field, the sense coils' bridge, or the contacts of a card. */
  signal?: 'field' | 'sense' | 'contact';
  fieldAPerM?: number;
  /** By default that of the limit set's edition. */
  window?: SidebandOptions['window'];
  coil?: CalibrationCoil;
}
