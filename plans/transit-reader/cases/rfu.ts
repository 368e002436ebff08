// 6.2.4: what the reader makes of bits and values that are reserved for future use.

import { evidenceOf } from '../../../core/evidence.ts';
import { toHex } from '../../../core/hex.ts';
import { CARD_TYPES, type CardType } from '../../../core/iso14443/constants.ts';
import { messageIn } from '../../../core/iso14443/dialect.ts';
import type { NamedFrame } from '../../../core/iso14443/frame.ts';
import type { Gap } from '../../../core/iso14443/gaps.ts';
import { isRequest, nameFrames } from '../../../core/iso14443/naming.ts';
import type { Procedure } from '../../../core/plan/plan.ts';
import type { ExpectStep, Template } from '../../../core/scenario/scenario.ts';
import { DESELECT, I, restOfChain, WTX } from '../../shared/reader/blocks.ts';
import { cardOf, REQUEST } from '../../shared/reader/card.ts';
import { UIDS } from '../../shared/reader/collisions.ts';
import { extension } from '../../shared/reader/data-exchange.ts';
import {
  EMULATION,
  emulating,
  longCommand,
  type ReaderProfile,
  type ReaderScenario,
  type ReaderTest,
  session,
} from '../../shared/reader/reader-test.ts';
import { waitIn } from '../../shared/reader/waits.ts';

export const WAIT_AFTER_SFGI_15 = {
  name: 'pcd.waitAfterSfgi15',
  label: 'Wait for the first I-block',
  unit: 's',
} as const;

/** b16 to b1 are FFFE, and the low byte is sent first. */
const RFU_ATQA = 'FEFF';
const RFU_FRAME_SIZES = [0xd, 0xe, 0xf];
const RFU_WTXMS = [0, 60, 61, 62, 63];

function atqas({ commands }: ReaderProfile): Procedure {
  const scenarios = Object.entries(UIDS).map(([size, uid]) =>
    session(size, `ATQA FFFE before a ${size}-size UID`, cardOf('A', { uid, atqa: RFU_ATQA }), commands),
  );
  return emulating({ key: 'atqa', label: 'ATQA FFFE', scenarios });
}

function rateByte({ commands }: ReaderProfile): Procedure {
  const scenarios = [session('ff', 'Bit rate byte FF', cardOf('B', { rateCapability: 0xff }), commands)];
  return emulating({ key: 'rates', label: 'Bit rate byte FF', scenarios });
}

function beforeFirstBlock(frames: readonly NamedFrame[]): Gap[] {
  const frame = frames.findIndex(({ name, direction }) => name === 'I-block' && direction === 'pcd');
  const opening = frames.slice(0, frame).findLast(({ name }) => name === 'ATS' || name === 'Answer to ATTRIB');
  return frame >= 0 && opening ? [{ frame, start: opening.end, end: frames[frame]!.start }] : [];
}

function sfgi15(type: CardType, scenario: ReaderScenario): Procedure {
  return emulating({
    key: `sfgi-${type}`,
    label: `SFGI 15, Type ${type}`,
    scenarios: [scenario],
    measure: (played) => [waitIn(played, WAIT_AFTER_SFGI_15, beforeFirstBlock)],
  });
}

/** Only a reader that asks for the extended ATQB can be told an SFGI. Its first Type B request decides. */
function sfgi15InAtqb({ commands }: ReaderProfile): Procedure {
  const card = cardOf('B', { sfgi: 15, wokenBy: { extendedAtqb: true } });
  const scenario = session('sfgi', 'Extended ATQB with SFGI 15', card, commands);
  const [greeting, ...rest] = scenario.steps as [ExpectStep, ...ExpectStep[]];
  const meanwhile = [{ type: 'A' }, { name: ['Slot-MARKER', 'HLTB', 'Proprietary', 'Unknown'] }].map((expect) => ({
    expect,
  }));
  const procedure = sfgi15('B', { ...scenario, steps: [{ ...greeting, meanwhile, orEnd: [REQUEST.B] }, ...rest] });
  return {
    ...procedure,
    measure(evidence) {
      const requests = nameFrames(evidenceOf(evidence, scenario.key, 'trace').frames).filter(
        (frame) => frame.type === 'B' && frame.crcOk && isRequest(frame),
      );
      if (requests.length === 0 || requests.some((frame) => messageIn(frame).extendedAtqb))
        return procedure.measure(evidence);
      return { measurements: [], notApplicable: 'The reader does not ask for the extended ATQB.' };
    },
  };
}

function ofEitherType(type: CardType, reader: ReaderProfile): Procedure[] {
  const { commands, chains } = reader;
  const group = (key: string, words: string, scenarios: ReaderScenario[]): Procedure =>
    emulating({ key: `${key}-${type}`, label: `${words}, Type ${type}`, scenarios });
  /** After a protocol error, the reader has to deselect the card at once (ISO/IEC 14443-4, 7.5). */
  const protocolError = (key: string, title: string, block: Template): ReaderScenario =>
    session(key, title, cardOf(type), commands, [
      [I(0), block],
      [DESELECT, DESELECT],
    ]);
  const frameSize = (fsci: number): ReaderScenario => {
    const [card, code] = [cardOf(type, { fsci }), toHex([fsci]).slice(1)];
    return session(
      code,
      `Frame size code ${code}`,
      card,
      [longCommand(chains ? 260 : 40), commands[1]],
      restOfChain(card),
    );
  };
  return [
    group(
      'fwi',
      'FWI 15',
      [1, 3, 59].map((wtxm) => extension(type, reader, 15, wtxm)),
    ),
    group('frame-size', 'Frame size codes D to F', RFU_FRAME_SIZES.map(frameSize)),
    group(
      'cid',
      'RFU bits of the CID byte',
      [1, 2, 3].map((cidRfu) => {
        const bits = cidRfu.toString(2).padStart(2, '0');
        return protocolError(`cid-${bits}`, `CID byte with b6 and b5 at ${bits}`, { ...I(0), cidRfu });
      }),
    ),
    group(
      'wtxm',
      'WTXM 0 and 60 to 63',
      RFU_WTXMS.map((wtxm) => protocolError(`wtxm-${wtxm}`, `WTXM ${wtxm}`, WTX(wtxm))),
    ),
  ];
}

export const reservedValues: ReaderTest = {
  title: 'Reception of RFU bits and values',
  description:
    'The reader must select a card whose ATQA is FFFE, read FWI 15 as 4, take the frame size codes D to F, stay at 106 kbit/s after the bit rate byte FF, and send its first I-block at least 4096/fc after SFGI 15. After a CID byte with b6 or b5 set, or a WTXM of 0 or 60 to 63, it must deselect the card.',
  basis: 'standard',
  needs: EMULATION,
  faults: [
    'minds-atqa-bits',
    'fwi-15-as-0',
    'refuses-rfu-frame-size',
    'overlooks-rfu-rate-bit',
    'no-wait-after-sfgi-15',
    'obeys-sfgi-15',
    'overlooks-cid-bits',
    'grants-any-wtxm',
  ],
  procedures: (reader) => [
    atqas(reader),
    rateByte(reader),
    sfgi15('A', session('sfgi', 'ATS with TB(1) 0F', cardOf('A', { fwi: 0, sfgi: 15 }), reader.commands)),
    sfgi15InAtqb(reader),
    ...CARD_TYPES.flatMap((type) => ofEitherType(type, reader)),
  ],
};
