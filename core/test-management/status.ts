// The status words of the test commands (Tables M.28, M.32 and M.37; ICAO part 4, Tables 34, 41 and 45).
// They hold for the class FF only: ISO/IEC 7816-4 gives some of them other meanings.

export const STATUS = {
  success: '9000',
  timeOut: '6400',
  internalError: '6401',
  wrongLength: '6700',
  wrongClass: '6800',
  unknownInstruction: '6A81',
  unsupportedFunction: '6A82',
  unsupportedType: '6A83',
  unsupportedRate: '6A84',
  unsupportedCommand: '6A85',
  repetitionRefused: '6A86',
  unsupportedRatePair: '6A87',
  bufferTooSmall: '6A88',
  noInformation: '6A89',
  unsupportedIndex: '6A8A',
  unsupportedTrigger: '6A90',
  wrongParameters: '6B00',
} as const;

export type Status = (typeof STATUS)[keyof typeof STATUS];

const MEANINGS: Record<Status, string> = {
  9000: 'done',
  6400: 'the card did not answer in time',
  6401: 'internal error',
  6700: 'wrong length',
  6800: 'wrong class byte',
  '6A81': 'it does not know the instruction',
  '6A82': 'it lacks the function',
  '6A83': 'it cannot send in that type',
  '6A84': 'it cannot send at that bit rate',
  '6A85': 'it lacks the command',
  '6A86': 'the command may not be repeated',
  '6A87': 'it cannot use different bit rates in the two directions',
  '6A88': 'its buffer is smaller than the size asked for',
  '6A89': 'it does not have that information',
  '6A8A': 'it lacks that modulation index',
  '6A90': 'it has no trigger signal',
  '6B00': 'wrong P1 or P2',
};

/** The warning that Le does not suit, with the number of bytes that there are. */
export const WRONG_LE = '6C';

export function explainStatus(status: string): string {
  if (status.startsWith(WRONG_LE)) return `${Number.parseInt(status.slice(2), 16) || 256} bytes are available`;
  return MEANINGS[status as Status] ?? 'not a status of the test commands';
}
