import type { Encoding, Scale } from '../samples.ts';

/** Tektronix marks an overload with the outermost codes of eight bits, which a word holds in its upper byte. */
export const RAILS: Partial<Record<Encoding, Scale['rails']>> = {
  i8: [-127, 127],
  u8: [0, 255],
  i16: [-32512, 32512],
  u16: [0, 65280],
};
