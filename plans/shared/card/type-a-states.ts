// The state diagram of ISO/IEC 14443-3, 6.2: every stimulus in every state, then proof of the state that follows.
import { toHex } from '../../../core/hex.ts';
import { BASE_RATES } from '../../../core/iso14443/parameters.ts';
import { bccOf } from '../../../core/iso14443/type-a.ts';
import { Objection, type Script } from '../../../core/scenario/scenario.ts';
import {
  ATQA,
  anticollision,
  HLTA,
  pps,
  proveHalted,
  REQA,
  rats,
  requestAts,
  select,
  selectCard,
  selectLevel,
  stimulateInProtocol,
  uidPart,
  WUPA,
} from './activation.ts';
import type { BlockSession } from './block-session.ts';
import type { CardTest } from './card-test.ts';
import { cardProcedure, testerThatCan } from './procedure.ts';
import type { Command, Terminal } from './terminal.ts';

const STATES = ['IDLE', 'READY', 'ACTIVE', 'HALT', 'READY*', 'ACTIVE*', 'PROTOCOL'] as const;
type State = (typeof STATES)[number];

/** Where the card is, and the cascade level that the stimuli address. */
interface Place {
  level: number;
  part: Uint8Array;
  session?: BlockSession;
}

export function withBitFlipped(part: Uint8Array, bit: number): Uint8Array {
  const uid = part.slice(0, 4);
  uid[bit >> 3]! ^= 1 << (bit % 8);
  return Uint8Array.of(...uid, bccOf(uid));
}

const STIMULI = {
  REQA: () => REQA,
  WUPA: () => WUPA,
  HLTA: () => HLTA,
  ANTICOLLISION: ({ level }) => anticollision(level),
  'ANTICOLLISION for another UID': ({ level, part }) => anticollision(level, withBitFlipped(part, 15), 16),
  'ANTICOLLISION with a parity error': ({ level }) => ({ ...anticollision(level), error: 'parity' }),
  SELECT: ({ level, part }) => select(level, part),
  'SELECT for another UID': ({ level, part }) => select(level, withBitFlipped(part, 31)),
  'SELECT with a wrong CRC': ({ level, part }) => ({ ...select(level, part), error: 'crc' }),
  RATS: () => rats(),
  PPS: () => pps(BASE_RATES),
  'I-block': (_, inf) => ({ name: 'I-block', number: 0, inf }),
  'S(DESELECT)': () => ({ name: 'S(DESELECT)' }),
} satisfies Record<string, (place: Place, basicCommand: string) => Command>;
type Stimulus = keyof typeof STIMULI;
const OF_PART_4: readonly Stimulus[] = ['PPS', 'I-block', 'S(DESELECT)'];

/** From a fresh field to READY or READY* at this cascade level. */
export function* reachReady(terminal: Terminal, level: number, starred: boolean): Script<Uint8Array> {
  terminal.resetField();
  if (starred) yield* halt(terminal);
  yield* terminal.ask(starred ? WUPA : REQA, ATQA);
  for (let passed = 1; passed < level; passed++) yield* selectLevel(terminal, passed, yield* uidPart(terminal, passed));
  return yield* uidPart(terminal, level);
}

function* halt(terminal: Terminal): Script<Uint8Array[]> {
  const parts = yield* selectCard(terminal);
  yield* terminal.ignored(HLTA);
  return parts;
}

/** `known` is from an earlier field, so it is the card's own only if its UID is fixed. */
function* reach(terminal: Terminal, state: State, level: number, known: readonly Uint8Array[]): Script<Place> {
  if (state.startsWith('READY')) return { level, part: yield* reachReady(terminal, level, state === 'READY*') };
  terminal.resetField();
  if (state === 'IDLE') return { level, part: known[0]! };
  if (state === 'HALT') return { level, part: (yield* halt(terminal))[0]! };
  if (state === 'ACTIVE*') yield* halt(terminal);
  const parts = yield* selectCard(terminal, state === 'ACTIVE*' ? WUPA : REQA);
  const place = { level: parts.length, part: parts.at(-1)! };
  if (state !== 'PROTOCOL') return place;
  const session = yield* requestAts(terminal);
  yield* session.basicCommand();
  return { ...place, session };
}

function* proveResting(terminal: Terminal, halted: boolean): Script {
  if (halted) yield* proveHalted(terminal);
  else yield* terminal.ask(REQA, ATQA);
}

function* proveReady(terminal: Terminal, level: number, starred: boolean): Script {
  yield* selectLevel(terminal, level, yield* uidPart(terminal, level));
  yield* terminal.ignored(REQA);
  yield* proveResting(terminal, starred);
}

function* inReady(terminal: Terminal, stimulus: Stimulus, { level, part }: Place, starred: boolean): Script {
  if (stimulus === 'ANTICOLLISION') {
    const again = toHex(yield* uidPart(terminal, level));
    if (again !== toHex(part)) throw new Objection(`the same UID as before, ${toHex(part)}`, again);
    yield* proveReady(terminal, level, starred);
  } else if (yield* selectLevel(terminal, level, part)) {
    yield* requestAts(terminal);
  } else {
    yield* proveReady(terminal, level + 1, starred);
  }
}

function* inActive(terminal: Terminal, stimulus: Stimulus, command: Command, starred: boolean): Script {
  if (stimulus === 'RATS') return yield* (yield* requestAts(terminal)).basicCommand();
  yield* terminal.ignored(command);
  if (!OF_PART_4.includes(stimulus)) return yield* proveResting(terminal, starred || stimulus === 'HLTA');
  // The editions differ on whether the card falls back or goes on waiting for RATS.
  if (!(yield* terminal.mayAnswer(WUPA, ATQA))) yield* terminal.ask(WUPA, ATQA);
}

function* transition(terminal: Terminal, state: State, stimulus: Stimulus): Script {
  const known = yield* selectCard(terminal);
  const isReady = state.startsWith('READY');
  const starred = state.endsWith('*') || state === 'HALT';
  for (let level = 1; level <= (isReady ? known.length : 1); level++) {
    const place = yield* reach(terminal, state, level, known);
    const command: Command = STIMULI[stimulus](place, terminal.card.commands.basic);
    if (place.session) {
      yield* stimulateInProtocol(place.session, command);
    } else if (state.startsWith('ACTIVE')) {
      yield* inActive(terminal, stimulus, command, starred);
    } else if (isReady && (stimulus === 'ANTICOLLISION' || stimulus === 'SELECT')) {
      yield* inReady(terminal, stimulus, place, starred);
    } else if (!isReady && (stimulus === 'WUPA' || (stimulus === 'REQA' && !starred))) {
      yield* terminal.ask(command, ATQA);
      yield* proveReady(terminal, 1, starred);
    } else {
      yield* terminal.ignored(command);
      yield* proveResting(terminal, starred);
    }
  }
}

export const typeAStates: CardTest = {
  description:
    'In each state, and at each cascade level of READY and READY*, the card gets 13 stimuli: valid, out of place, meant for ' +
    'another UID, and broken. It must answer or stay silent as the state diagram says. Further commands prove the state that it is then in.',
  basis: 'reconstructed',
  needs: [testerThatCan('rawFrames'), testerThatCan('singleBits')],
  faults: ['wakes-from-halt', 'stays-ready', 'deselects-to-idle'],
  procedures: (card) =>
    STATES.map((state) =>
      cardProcedure(card, {
        key: state,
        label: `from ${state}`,
        runs: (Object.keys(STIMULI) as Stimulus[]).map((stimulus) => ({
          title: `${stimulus} in ${state}`,
          script: (terminal) => transition(terminal, state, stimulus),
        })),
      }),
    ),
};
