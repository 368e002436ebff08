import { toHex } from '../../../core/hex.ts';
import { CARD_TYPES, type CardType, etuOf } from '../../../core/iso14443/constants.ts';
import { endsInCrc, withCrc } from '../../../core/iso14443/crc.ts';
import type { Direction, Frame } from '../../../core/iso14443/frame.ts';
import type { ReadOptions } from '../capture-file.ts';
import type { Source } from '../source.ts';

/** What a sniffer keeps of a frame. It records neither the type nor the bit rate. */
export interface Sniffed {
  start: number;
  end?: number;
  direction: Direction;
  bytes: Uint8Array;
  /** Whether the parity bits would be right, were this Type A. */
  parityOk?: boolean;
  /** The sniffer took the CRC off. */
  crcDropped?: boolean;
  damage?: string;
}

const [REQA, WUPA] = [0x26, 0x52];

/** A reader's Type A frame of one byte is a short frame, of seven bits. */
function isShort({ direction, bytes }: Sniffed): boolean {
  return direction === 'pcd' && bytes.length === 1 && bytes[0]! < 0x80;
}

function evidentType(frame: Sniffed): CardType | undefined {
  if (isShort(frame) && [REQA, WUPA].includes(frame.bytes[0]!)) return 'A';
  return frame.crcDropped ? undefined : CARD_TYPES.find((type) => endsInCrc(type, frame.bytes));
}

function frameOf(sniffed: Sniffed, type: CardType): Frame {
  const { start, direction, parityOk, damage } = sniffed;
  const bytes = sniffed.crcDropped ? withCrc(type, sniffed.bytes) : sniffed.bytes;
  const short = type === 'A' && isShort(sniffed);
  // A MIFARE card acknowledges with four bits.
  const nibble = type === 'A' && direction === 'picc' && bytes.length === 1 && bytes[0]! < 0x10;
  const etus = type === 'B' ? 22 + 10 * bytes.length : 1 + (short ? 7 : 9 * bytes.length);
  const frame: Frame = {
    start,
    end: sniffed.end ?? start + etus * etuOf(106),
    direction,
    type,
    bitRate: 106,
    hex: toHex(bytes),
  };
  if (short || nibble) frame.lastByteBits = short ? 7 : 4;
  else if (type === 'A' && parityOk !== undefined) frame.parityOk = parityOk;
  if (damage) frame.damage = damage;
  return frame;
}

/** Gives each frame the type that the user names, else the one that its CRC shows, else that of the frame before. */
export function framesOf(
  source: Source,
  sniffed: readonly Sniffed[],
  { type }: ReadOptions,
): { frames: Frame[]; notes: string[] } {
  if (sniffed.length === 0) throw source.error('holds no ISO/IEC 14443 frames');
  const evident = sniffed.map(evidentType);
  const first = type ?? evident.find(Boolean);
  if (!first)
    throw source.error(
      'does not say whether its frames are Type A or Type B, and no CRC shows it. Give the type (--type on the command line)',
    );
  const notes = ['A trace does not record bit rates: every frame is listed at 106 kbit/s.'];
  if (type && evident.some((each) => each && each !== type))
    notes.push(`Some frames look like Type ${type === 'A' ? 'B' : 'A'}, but are read as Type ${type}, as asked.`);
  if (sniffed.some(({ crcDropped }) => crcDropped))
    notes.push('The sniffer dropped CRCs. Those shown are computed, and prove nothing.');
  let current = first;
  const frames = sniffed.map((frame, index) => {
    current = type ?? evident[index] ?? current;
    return frameOf(frame, current);
  });
  return { frames, notes };
}
