// The test commands of L.7.

import { internalAuthenticate } from '../../core/emrtd/active-authentication.ts';
import type { Entropy } from '../../core/emrtd/ciphers.ts';
import { type Channel, ChipError, type Conversation, dataOf } from '../../core/emrtd/conversation.ts';
import { type Access, openApplication } from '../../core/emrtd/inspection.ts';
import { dataGroup } from '../../core/emrtd/lds.ts';
import { mrzInformationOf } from '../../core/emrtd/mrz.ts';
import { fromHex, toHex } from '../../core/hex.ts';
import type { CommandApdu } from '../../core/iso7816/apdu.ts';
import type { TestCommands } from '../shared/card/card-test.ts';
import { apduIn } from '../shared/ics-fields.ts';
import { type ChipIcs, mrzOf } from './ics.ts';

/** A SELECT that no application takes. L.7.2.2 prints it a byte short. */
export const TEST_COMMAND1 = '00A4040C0CA00000024710010000000000';
/** The first 128 bytes of DG2. */
const READ_BINARY: CommandApdu = { cla: 0, ins: 0xb0, p1: 0x82, p2: 0, data: '', le: 128 };
const CHALLENGE = fromHex('F173589974BF40C6');

/** With both declared, `preferred` decides. */
export function accessOf(ics: ChipIcs, sample: string, preferred: 'bac' | 'pace'): Access {
  const { accessControl } = ics.declarations;
  const protocol = ([preferred, 'bac', 'pace'] as const).find((each) => accessControl.includes(each));
  return protocol ? { protocol, mrzInformation: mrzInformationOf(mrzOf(ics, sample) ?? '') } : { protocol: 'plain' };
}

function* readPortraitStart(channel: Channel): Conversation<void> {
  const [tag = 0] = dataOf(yield* channel(READ_BINARY), 'READ BINARY of DG2', READ_BINARY.le);
  if (tag !== dataGroup(2).tag) throw new ChipError('DG2, which begins with 75', toHex([tag]));
}

/** A signature that needs extended length is asked for again with it. */
function* signChallenge(channel: Channel): Conversation<void> {
  const command = internalAuthenticate(CHALLENGE);
  let response = yield* channel(command);
  if (response.status === 0x6700) response = yield* channel({ ...command, le: 65536 });
  if (dataOf(response, 'INTERNAL AUTHENTICATE').length === 0) throw new ChipError('a signature', 'none');
}

export function testCommandsOf(ics: ChipIcs, sample: string): TestCommands {
  const { authentication, accessControl, commands } = ics.declarations;
  const { wtx, eac } = commands;
  const open = (entropy: Entropy): Conversation<Channel> => openApplication(accessOf(ics, sample, 'bac'), entropy);
  const signs = authentication.includes('active');
  return {
    confidential: true,
    basic: TEST_COMMAND1,
    *sequence(entropy) {
      const channel = yield* open(entropy);
      if (signs) yield* signChallenge(channel);
      // L.7.3.1 alone reads nothing.
      if (!(signs && accessControl.includes('plain'))) yield* readPortraitStart(channel);
      for (const [index, command] of eac.entries()) dataOf(yield* channel(apduIn(command)), `EAC command ${index + 1}`);
    },
    *long(entropy) {
      return readPortraitStart(yield* open(entropy));
    },
    ...(wtx && {
      *slow(entropy: Entropy) {
        return (yield* open(entropy))(apduIn(wtx));
      },
    }),
  };
}
