// Anticollision, RATS, PPS, ATTRIB and the reader's frame size.
import { fromHex, toHex } from '../../../core/hex.ts';
import {
  BASE_RATES,
  decodeRateCapability,
  explainRates,
  frameSizeOf,
  type RateCapability,
} from '../../../core/iso14443/parameters.ts';
import { Objection, type Script } from '../../../core/scenario/scenario.ts';
import {
  activate,
  anticollision,
  attrib,
  attribute,
  changeRates,
  declare,
  pps,
  ratePairsOf,
  rats,
  requestAts,
  selectCard,
} from './activation.ts';
import type { CardProcedure, CardTest, CardUnderTest } from './card-test.ts';
import { cardProcedure, type Run, TESTER, testerThatCan } from './procedure.ts';
import type { Terminal } from './terminal.ts';
import { reachReady, withBitFlipped } from './type-a-states.ts';
import { otherCard } from './type-b-states.ts';

const UID_BITS = 32;
const FRAME_SIZE_CODES = [0, 1, 2, 3, 4, 5, 6, 7, 8];
const RAW_FRAMES = [testerThatCan('rawFrames')];

export function single(card: CardUnderTest, title: string, script: Run['script']): CardProcedure {
  return cardProcedure(card, { key: title, label: title, runs: [{ title, script }] });
}

function* everyUidBit(terminal: Terminal, starred: boolean): Script {
  const levels = (yield* selectCard(terminal)).length;
  for (let level = 1; level <= levels; level++) {
    for (let bits = 1; bits <= UID_BITS; bits++) {
      const part = yield* reachReady(terminal, level, starred);
      const { hex } = yield* terminal.ask(anticollision(level, part, bits), { name: 'UID' });
      // The answer completes the byte that the command began.
      const [wanted, rest] = [part.subarray(bits >> 3), fromHex(String(hex))].map((bytes) =>
        toHex(bytes.map((byte, index) => (index === 0 ? byte & (0xff << (bits % 8)) : byte))),
      );
      if (rest !== wanted) throw new Objection(`the rest of the UID after ${bits} bits, ${wanted}`, String(rest));
      yield* terminal.ignored(anticollision(level, withBitFlipped(part, bits - 1), bits));
    }
  }
}

export const typeAAnticollision: CardTest = {
  description:
    'For each bit of each cascade level, the card must complete a matching beginning of its UID, and stay silent when the last bit of that differs.',
  basis: 'reconstructed',
  needs: [...RAW_FRAMES, testerThatCan('singleBits')],
  faults: ['ignores-uid-bits'],
  procedures: (card) =>
    [false, true].map((starred) =>
      single(card, `every UID bit in READY${starred ? '*' : ''}`, (terminal) => everyUidBit(terminal, starred)),
    ),
};

function inWords({ pcd, picc, sameBothWays }: RateCapability): string {
  const list = (rates: readonly number[]): string => [...new Set(rates)].sort((a, b) => a - b).join(', ');
  return `${list(pcd)} kbit/s to the card and ${list(picc)} back${sameBothWays ? ', the same both ways' : ''}`;
}

function declaredRates(card: CardUnderTest): CardProcedure {
  return single(card, 'bit rates against the ICS', function* (terminal) {
    const offered = inWords(decodeRateCapability((yield* activate(terminal)).parameters.rateCapability));
    if (offered !== inWords(card.rates))
      throw new Objection(`an offer of ${inWords(card.rates)}, as the ICS declares`, offered);
  });
}

export const ratsHandling: CardTest = {
  description:
    'The card must answer one RATS with a well-formed ATS whose TA(1) holds the bit rates of the ICS. It must not answer a second RATS, or one with a wrong CRC.',
  basis: 'reconstructed',
  needs: RAW_FRAMES,
  faults: ['answers-second-rats', 'hides-bit-rates'],
  procedures: (card) => [
    declaredRates(card),
    single(card, 'a second RATS', function* (terminal) {
      const session = yield* activate(terminal);
      yield* terminal.ignored(rats());
      yield* session.basicCommand();
    }),
    single(card, 'RATS with a wrong CRC', function* (terminal) {
      yield* selectCard(terminal);
      yield* terminal.ignored({ ...rats(), error: 'crc' });
    }),
  ],
};

function atEachRate(card: CardUnderTest, command: string): CardProcedure[] {
  return ratePairsOf(card.rates).map((rates) => {
    const title = `${command} for ${explainRates(rates)}`;
    function* script(terminal: Terminal): Script {
      yield* (yield* activate(terminal, { rates })).basicCommand();
    }
    return cardProcedure(card, {
      key: title,
      label: title,
      bitRates: [rates.pcd, rates.picc],
      runs: [{ title, script }],
    });
  });
}

export const ppsHandling: CardTest = {
  description:
    'The card must take a PPS for each declared bit rate straight after its ATS, and work at that rate. It must not answer a second PPS, or one that follows a broken frame.',
  basis: 'reconstructed',
  needs: RAW_FRAMES,
  faults: ['answers-late-pps'],
  procedures: (card) => [
    ...atEachRate(card, 'PPS'),
    single(card, 'a second PPS', function* (terminal) {
      const session = yield* activate(terminal);
      yield* changeRates(session, BASE_RATES);
      yield* terminal.ignored(pps(BASE_RATES));
      yield* session.basicCommand();
    }),
    single(card, 'PPS with a wrong CRC, then a right one', function* (terminal) {
      yield* selectCard(terminal);
      const session = yield* requestAts(terminal);
      yield* terminal.ignored({ ...pps(BASE_RATES), error: 'crc' });
      yield* terminal.ignored(pps(BASE_RATES));
      yield* session.basicCommand();
    }),
  ],
};

export const attribHandling: CardTest = {
  description:
    'The ATQB must hold the bit rates of the ICS, and the card must work at each. It must ignore an ATTRIB for another PUPI or with a wrong CRC, and then take a right one.',
  basis: 'reconstructed',
  needs: RAW_FRAMES,
  faults: ['ignores-pupi', 'hides-bit-rates'],
  procedures: (card) => [
    declaredRates(card),
    ...atEachRate(card, 'ATTRIB'),
    ...['for another PUPI', 'with a wrong CRC'].map((flaw) =>
      single(card, `ATTRIB ${flaw}`, function* (terminal) {
        const atqb = yield* declare(terminal);
        yield* terminal.ignored(flaw.endsWith('CRC') ? { ...attrib(atqb), error: 'crc' } : attrib(otherCard(atqb)));
        yield* (yield* attribute(terminal, atqb)).basicCommand();
      }),
    ),
  ],
};

export const frameSizeHandling: CardTest = {
  description:
    'The card is activated with each frame size from 16 to 256 bytes and given TEST_COMMAND2. Its answer must be whole, and no frame may exceed that size.',
  basis: 'reconstructed',
  needs: [TESTER],
  faults: ['ignores-fsd'],
  procedures: (card) =>
    FRAME_SIZE_CODES.map((fsdi) =>
      single(card, `FSD ${frameSizeOf(fsdi)}`, function* (terminal, entropy) {
        const session = yield* activate(terminal, { fsdi });
        yield* session.converse(yield* session.converse(card.commands.long(entropy)));
      }),
    ),
};
