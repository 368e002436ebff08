// The inspection procedure: gain access, read the files, challenge the chip (Doc 9303 part 11, 4.2).
import type { CommandApdu } from '../iso7816/apdu.ts';
import { activeKeyIn, internalAuthenticate } from './active-authentication.ts';
import { performBac } from './bac.ts';
import type { Entropy } from './ciphers.ts';
import { type Channel, type Conversation, dataOf, plainChannel, wellFormed } from './conversation.ts';
import {
  dataGroup,
  EF_CARD_ACCESS,
  EF_COM,
  EF_SOD,
  groupsListedIn,
  LDS_AID,
  type LdsContents,
  MANDATORY_GROUPS,
} from './lds.ts';
import { paceInfoIn, performPace } from './pace.ts';
import { FileUnavailableError, readFile } from './read-file.ts';
import { SessionEndedError, secureChannel } from './secure-messaging.ts';

export type Access = { protocol: 'plain' } | { protocol: 'bac' | 'pace'; mrzInformation: string };

export interface Inspection {
  files: LdsContents;
  activeAuthentication?: { challenge: Uint8Array; signature: Uint8Array };
}

const SELECT_APPLICATION: CommandApdu = { cla: 0, ins: 0xa4, p1: 0x04, p2: 0x0c, data: LDS_AID };
const SELECT_MASTER_FILE: CommandApdu = { cla: 0, ins: 0xa4, p1: 0x00, p2: 0x0c, data: '3F00' };
/** Fingerprints and irises need Extended Access Control. */
const RESTRICTED_GROUPS = [3, 4];

/** Selects the application of a chip that has just been activated, and returns the channel on which to go on. */
export function* openApplication(access: Access, entropy: Entropy): Conversation<Channel> {
  let channel: Channel = plainChannel;
  if (access.protocol === 'pace') {
    const cardAccess = yield* readFile(channel, EF_CARD_ACCESS);
    const info = wellFormed(EF_CARD_ACCESS.name, () => paceInfoIn(cardAccess));
    channel = secureChannel(yield* performPace(info, access.mrzInformation, entropy));
  }
  dataOf(yield* channel(SELECT_APPLICATION), 'SELECT of the LDS application');
  return access.protocol === 'bac' ? secureChannel(yield* performBac(access.mrzInformation, entropy)) : channel;
}

/** Reads the mandatory files, and whichever optional groups EF.COM lists and the chip gives. */
export function* inspect(
  access: Access,
  withActiveAuthentication: boolean,
  entropy: Entropy,
): Conversation<Inspection> {
  let channel = yield* openApplication(access, entropy);
  const files: Record<string, Uint8Array> = {};
  const required = [...MANDATORY_GROUPS, ...(withActiveAuthentication ? [15] : [])];
  for (const file of [EF_COM, ...required.map(dataGroup), EF_SOD]) files[file.name] = yield* readFile(channel, file);

  let activeAuthentication: Inspection['activeAuthentication'];
  if (withActiveAuthentication) {
    const challenge = entropy(8);
    const key = wellFormed('DG15', () => activeKeyIn(files.DG15!));
    const response = yield* channel(internalAuthenticate(challenge, key));
    activeAuthentication = { challenge, signature: dataOf(response, 'INTERNAL AUTHENTICATE') };
  }

  for (const number of wellFormed(EF_COM.name, () => groupsListedIn(files[EF_COM.name]!))) {
    if (required.includes(number) || RESTRICTED_GROUPS.includes(number)) continue;
    try {
      files[dataGroup(number).name] = yield* readFile(channel, dataGroup(number));
    } catch (error) {
      if (error instanceof FileUnavailableError) continue;
      if (!(error instanceof SessionEndedError)) throw error;
      if (access.protocol === 'pace') yield* plainChannel(SELECT_MASTER_FILE);
      channel = yield* openApplication(access, entropy);
    }
  }
  return { files, activeAuthentication };
}
