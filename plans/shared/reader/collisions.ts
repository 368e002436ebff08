// The anticollision loop of Type A (ISO/IEC 14443-3, 6.4).
import { EMULATOR_ABILITIES } from '../../../core/bench/roles.ts';
import { fromHex, toHex } from '../../../core/hex.ts';
import { cascadeLevelsOf, encodeAnticollision, SAK_PART_4 } from '../../../core/iso14443/type-a.ts';
import type { Reaction } from '../../../core/scenario/scenario.ts';
import { ANYTHING, answer, atqa, ats, cardOf, pollingAgain, selection } from './card.ts';
import { EMULATION, emulating, type ReaderScenario, type ReaderTest, table } from './reader-test.ts';

const CARD = cardOf('A');
export const UIDS = { single: CARD.uid, double: '043A5C96E1B27D', triple: '043A5C96E1B27D48C5F0' };

const upTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

function atqaCollision(commands: readonly string[], bit: number): ReaderScenario {
  const steps = selection(CARD, atqa(CARD, { collisionAt: bit }));
  return table(`atqa-${bit + 1}`, `Collision at bit ${bit + 1} of the ATQA`, { commands }, steps);
}

/** UID CL1 and BCC of one of two cards that differ in this bit alone. */
function uidWith(bit: number, value: number): Uint8Array {
  const uid = fromHex(CARD.uid);
  uid[bit >> 3] = (uid[bit >> 3]! & ~(1 << (bit % 8))) | (value << (bit % 8));
  return cascadeLevelsOf(uid)[0]!;
}

/** The card's answer to the first `bits` bits of its UID. Those bits of a split byte are sent as zeros. */
function remainder(part: Uint8Array, bits: number): Reaction {
  const rest = part.slice(bits >> 3);
  rest[0]! &= 0xff << (bits % 8);
  return {
    expect: { name: 'ANTICOLLISION', hex: toHex(encodeAnticollision(1, part, bits)) },
    reply: answer(CARD, 'UID', { hex: toHex(rest) }),
  };
}

/** The reader may follow either card. */
function uidCollision(commands: readonly string[], bit: number): ReaderScenario {
  const cards = [uidWith(bit, 0), uidWith(bit, 1)];
  return table(`uid-${bit + 1}`, `Collision at bit ${bit + 1} of the UID`, { commands }, [
    { ...atqa(CARD), meanwhile: [ANYTHING] },
    {
      expect: { name: 'ANTICOLLISION', level: 1, bits: 0 },
      meanwhile: pollingAgain(CARD, atqa(CARD)),
      reply: answer(CARD, 'UID', { hex: toHex(cards[1]!), collisionAt: bit }),
    },
    {
      expect: { name: 'SELECT', level: 1, uid: cards.map((part) => toHex(part.subarray(0, 4))) },
      meanwhile: cards.map((part) => remainder(part, bit + 1)),
      reply: answer(CARD, 'SAK', { hex: toHex([SAK_PART_4]) }),
    },
  ]);
}

export const collisions: ReaderTest = {
  title: 'Handling of collisions',
  description:
    'The reader must go on to select a card after a collision at any bit of the ATQA, walk all cascade levels of a single, double and triple UID, and resolve a collision at each of the 32 bits of a UID.',
  basis: 'reconstructed',
  needs: [...EMULATION, { role: 'cardEmulator', ability: EMULATOR_ABILITIES.collisions }],
  faults: ['drops-atqa-collision', 'no-triple-uid', 'miscounts-collision'],
  procedures({ commands: [first] }) {
    const commands = [first];
    const sizes = Object.entries(UIDS).map(([size, uid]) => {
      const card = cardOf('A', { uid });
      return table(size, `UID of ${size} size`, { commands }, [...selection(card), ats(card)]);
    });
    return [
      emulating({
        key: 'atqa',
        label: 'Collisions in the ATQA',
        scenarios: upTo(16).map((bit) => atqaCollision(commands, bit)),
      }),
      emulating({ key: 'sizes', label: 'UID sizes', scenarios: sizes }),
      emulating({
        key: 'uid',
        label: 'Collisions in the UID',
        scenarios: upTo(32).map((bit) => uidCollision(commands, bit)),
      }),
    ];
  },
};
