// The files of the Logical Data Structure (Doc 9303 part 10).
import { childrenOf, expectTag, readTlv, withTag } from './tlv.ts';

export const LDS_AID = 'A0000002471001';

export interface LdsFile {
  /** "EF.COM", "DG1". */
  name: string;
  tag: number;
  /** The file identifier is 01, then this. */
  shortId: number;
  /** For a data group. */
  number?: number;
}

const GROUP_TAGS = [0x61, 0x75, 0x63, 0x76, 0x65, 0x66, 0x67, 0x68, 0x69, 0x6a, 0x6b, 0x6c, 0x6d, 0x6e, 0x6f, 0x70];

export const DATA_GROUPS: readonly Required<LdsFile>[] = GROUP_TAGS.map((tag, index) => ({
  name: `DG${index + 1}`,
  tag,
  shortId: index + 1,
  number: index + 1,
}));
export const EF_COM: LdsFile = { name: 'EF.COM', tag: 0x60, shortId: 0x1e };
export const EF_SOD: LdsFile = { name: 'EF.SOD', tag: 0x77, shortId: 0x1d };
/** In the master file, not in the application. */
export const EF_CARD_ACCESS: LdsFile = { name: 'EF.CardAccess', tag: 0x31, shortId: 0x1c };
export const LDS_FILES: readonly LdsFile[] = [EF_COM, ...DATA_GROUPS, EF_SOD];

export const MANDATORY_GROUPS: readonly number[] = [1, 2];
export const MAX_FILE_BYTES = 2 ** 20;

/** Contents as they were read, outer tag included, by the file's name. */
export type LdsContents = Readonly<Record<string, Uint8Array | undefined>>;

export function dataGroup(number: number): Required<LdsFile> {
  return DATA_GROUPS[number - 1]!;
}

/** The numbers of the data groups that EF.COM lists. */
export function groupsListedIn(com: Uint8Array): number[] {
  const tags = expectTag(withTag(childrenOf(readTlv(com), EF_COM.tag), 0x5c), 0x5c).value;
  return DATA_GROUPS.filter(({ tag }) => tags.includes(tag)).map(({ number }) => number);
}
