// Siglent's .bin has no signature, and its fields move from one version to the next.
import type { Source } from '../source.ts';

/** Where a channel's fields stand. */
export interface ChannelFields {
  isOn: number;
  voltsPerDivision: number;
  offset: number;
  probe?: number;
  codesPerDivision?: number;
}

/** Where a file's fields stand. */
export interface Layout {
  channels: ChannelFields[];
  timePerDivision: number;
  count: number;
  sampleRate: number;
  /** The samples themselves. */
  data: number;
  /** From version 2 on: a byte for the width of a code, then one for its order. */
  width?: number;
  /** From version 3 on. */
  grid?: { delay: number; divisions: number };
}

function four(first: ChannelFields, steps: Required<ChannelFields>): ChannelFields[] {
  const at = (channel: number): [string, number][] =>
    Object.entries(first).map(([key, offset]) => [key, offset + channel * steps[key as keyof ChannelFields]]);
  return [0, 1, 2, 3].map((channel) => ({ ...first, ...Object.fromEntries(at(channel)) }));
}

const inArrays = (quantityBytes: number): Required<ChannelFields> => ({
  isOn: 4,
  voltsPerDivision: quantityBytes,
  offset: quantityBytes,
  probe: 8,
  codesPerDivision: 4,
});
const inRecords = (bytes: number): Required<ChannelFields> => ({
  isOn: bytes,
  voltsPerDivision: bytes,
  offset: bytes,
  probe: bytes,
  codesPerDivision: bytes,
});

/** The SDS1000X-E and its generation write no version: 1.0, 0.2 and 0.1. */
const UNNUMBERED: Layout[] = [
  {
    channels: four({ isOn: 0, voltsPerDivision: 0x10, offset: 0x50, probe: 0x11c }, inArrays(16)),
    timePerDivision: 0xd4,
    count: 0xf4,
    sampleRate: 0xf8,
    data: 0x800,
  },
  {
    channels: four({ isOn: 0x44, voltsPerDivision: 0xb4, offset: 0xc4 }, inRecords(0xa4)),
    timePerDivision: 0xdb8,
    count: 0xdd8,
    sampleRate: 0xddc,
    data: 0x932c,
  },
  {
    channels: four({ isOn: 0x44, voltsPerDivision: 0x90, offset: 0xa0 }, inRecords(0x7c)),
    timePerDivision: 0xa84,
    count: 0xaa4,
    sampleRate: 0xaa8,
    data: 0x8a60,
  },
];

/** Version 4 puts the place of the data after its number, which moves all else, and adds channels 5 to 8. */
function numbered(version: number, head: Buffer): Layout {
  const shift = version === 4 ? 4 : 0;
  const first = {
    isOn: 4 + shift,
    voltsPerDivision: 0x14 + shift,
    offset: 0xb4 + shift,
    probe: 0x240 + shift,
    codesPerDivision: 0x26c + shift,
  };
  const fifth = { isOn: 0x404, voltsPerDivision: 0x414, offset: 0x4b4, probe: 0x554, codesPerDivision: 0x574 };
  return {
    channels: (version === 4 ? [first, fifth] : [first]).flatMap((fields) => four(fields, inArrays(40))),
    timePerDivision: 0x198 + shift,
    count: 0x1e8 + shift,
    sampleRate: 0x1ec + shift,
    data: version === 4 ? head.readUInt32LE(4) : 0x800,
    width: 0x260 + shift,
    grid: version > 2 ? { delay: 0x1c0 + shift, divisions: 0x268 + shift } : undefined,
  };
}

/** A number, then its prefix as a count of thousands, of which 8 is none. */
export function quantityAt(head: Buffer, at: number): number {
  return head.readDoubleLE(at) * 1000 ** (head.readUInt32LE(at + 8) - 8);
}

/** The layout under which the first bytes make sense, if there is one. */
export function siglentLayoutOf({ head }: Source): Layout | undefined {
  if (head.length < 8) return undefined;
  const version = head.readUInt32LE(0);
  const within = (at: number, min: number, max: number): boolean =>
    at + 12 <= head.length && quantityAt(head, at) >= min && quantityAt(head, at) <= max;
  return [...(version >= 2 && version <= 4 ? [numbered(version, head)] : []), ...UNNUMBERED].find(
    ({ channels, timePerDivision, sampleRate }) =>
      within(timePerDivision, 1e-12, 1e4) &&
      within(sampleRate, 1e-3, 1e12) &&
      channels.slice(0, 4).every(({ isOn }) => head.readUInt32LE(isOn) <= 1),
  );
}
