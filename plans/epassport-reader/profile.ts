import type { ReaderProfile } from '../shared/reader/reader-test.ts';
import type { ReaderIcs } from './ics.ts';

/** What an inspection system sends first in any case: SELECT of the eMRTD application, then GET CHALLENGE. */
export const COMMANDS = ['00A4040C07A0000002471001', '0084000008'] as const;

/** M.6 asks that the report name them. */
export const COMMANDS_USED =
  'The commands are SELECT (00 A4 04 0C 07 A0 00 00 02 47 10 01) and GET CHALLENGE (00 84 00 00 08); where chaining is needed, UPDATE BINARY (00 D6 00 00) with filler bytes.';

export function profileOf({ declarations: { bitRates, options } }: ReaderIcs): ReaderProfile {
  return {
    bitRates: [...new Set(bitRates)].sort((a, b) => a - b),
    commands: COMMANDS,
    chains: options.readerChaining,
    triesMargins: options.improvedInteroperability,
  };
}
