// The state diagram of ISO/IEC 14443-3, 7.4, and the time slots of 7.6.
import { evidenceOf } from '../../../core/evidence.ts';
import { fromHex, toHex } from '../../../core/hex.ts';
import type { NamedFrame } from '../../../core/iso14443/frame.ts';
import { nameFrames } from '../../../core/iso14443/naming.ts';
import { frameWaitingTime } from '../../../core/iso14443/parameters.ts';
import { type Atqb, encodeSlotMarker, HLTB } from '../../../core/iso14443/type-b.ts';
import { Objection, type Script } from '../../../core/scenario/scenario.ts';
import {
  ATQB,
  atqbIn,
  attrib,
  attribute,
  declare,
  proveHalted,
  REQB,
  requestB,
  stimulateInProtocol,
  WUPB,
} from './activation.ts';
import type { CardProcedure, CardTest, CardUnderTest } from './card-test.ts';
import { cardProcedure, testerThatCan } from './procedure.ts';
import { type Command, frame, type Terminal } from './terminal.ts';

const STATES = ['IDLE', 'READY-REQUESTED', 'READY-DECLARED', 'HALT', 'PROTOCOL'] as const;
type State = (typeof STATES)[number];
const SIXTEEN_SLOTS = 4;
/** A fair draw falls on the first of 16 slots this often in a row once in 2^64 times. */
const MAX_DRAWS = 16;
const RUNS_FOR_EACH_N = 256;

export const FIRST_SLOT_SHARE = {
  name: 'picc.firstSlotShare',
  label: 'Share of answers in the first slot',
  unit: 'fraction',
} as const;

const marker = (slot: number): Command => frame('Slot-MARKER', encodeSlotMarker(slot));
const hltb = ({ pupi, fwi }: Atqb): Command =>
  frame('HLTB', [HLTB, ...fromHex(pupi)], { listen: frameWaitingTime(fwi) });
const HALTED = { name: 'Answer to HLTB', hex: '00' };
/** The first byte of the application data is the card's own AFI, if it states one. */
const otherAfi = ({ applicationData }: Atqb): number => (applicationData.startsWith('1') ? 0x2f : 0x1f);

export function otherCard(atqb: Atqb): Atqb {
  return { ...atqb, pupi: toHex(fromHex(atqb.pupi).map((byte, index) => (index === 3 ? byte ^ 0x80 : byte))) };
}

const STIMULI = {
  REQB: () => REQB,
  WUPB: () => WUPB,
  'REQB with 16 slots': () => requestB({ slotCode: SIXTEEN_SLOTS }),
  'REQB for another AFI': (atqb) => requestB({ afi: otherAfi(atqb) }),
  'WUPB for another AFI': (atqb) => requestB({ wakeUp: true, afi: otherAfi(atqb) }),
  'WUPB with a wrong CRC': () => ({ ...WUPB, error: 'crc' }),
  HLTB: hltb,
  'HLTB for another PUPI': (atqb) => hltb(otherCard(atqb)),
  'HLTB with a wrong CRC': (atqb) => ({ ...hltb(atqb), error: 'crc' }),
  ATTRIB: (atqb) => attrib(atqb),
  'ATTRIB for another PUPI': (atqb) => attrib(otherCard(atqb)),
  'ATTRIB with a wrong CRC': (atqb) => ({ ...attrib(atqb), error: 'crc' }),
  'Slot-MARKER': () => marker(2),
  'I-block': (_, inf) => ({ name: 'I-block', number: 0, inf }),
  'S(DESELECT)': () => ({ name: 'S(DESELECT)' }),
} satisfies Record<string, (atqb: Atqb, basicCommand: string) => Command>;
type Stimulus = keyof typeof STIMULI;

/** Calls slots 2 to N. The card may answer in one, unless it has already. */
function* callSlots(terminal: Terminal, slotCode: number, answered = false): Script<Atqb | undefined> {
  let atqb: Atqb | undefined;
  for (let slot = 2; slot <= 2 ** slotCode; slot++) {
    if (answered || atqb) yield* terminal.ignored(marker(slot));
    else {
      const answer = yield* terminal.mayAnswer(marker(slot), ATQB);
      atqb = answer && atqbIn(answer);
    }
  }
  return atqb;
}

function* reachRequested(terminal: Terminal): Script {
  for (let draws = 0; yield* terminal.mayAnswer(requestB({ slotCode: SIXTEEN_SLOTS }), ATQB); draws++) {
    if (draws === MAX_DRAWS) throw new Objection('a random choice among 16 slots', 'the first slot every time');
  }
}

/** After a request for some slots: the slot in which the card answers is the only one. */
function* poll(terminal: Terminal, slotCode: number): Script<'first' | 'later' | 'none'> {
  const first = yield* terminal.mayAnswer(requestB({ slotCode }), ATQB);
  const later = yield* callSlots(terminal, slotCode, first !== undefined);
  return first ? 'first' : later ? 'later' : 'none';
}

function* prove(terminal: Terminal, state: Exclude<State, 'PROTOCOL'>, atqb: Atqb): Script {
  if (state === 'HALT') return yield* proveHalted(terminal);
  if (state === 'READY-DECLARED') return void (yield* attribute(terminal, atqb));
  yield* terminal.ignored(attrib(atqb));
  const answer = yield* callSlots(terminal, SIXTEEN_SLOTS, state === 'IDLE');
  if (state === 'IDLE') yield* declare(terminal);
  else if (!answer) throw new Objection('ATQB in one of the slots', 'none');
}

function* stimulate(
  terminal: Terminal,
  state: Exclude<State, 'PROTOCOL'>,
  stimulus: Stimulus,
  command: Command,
  atqb: Atqb,
): Script {
  const hearsRequest = command.name === 'WUPB' || (command.name === 'REQB' && state !== 'HALT');
  if (hearsRequest && (stimulus === 'REQB' || stimulus === 'WUPB')) {
    yield* prove(terminal, 'READY-DECLARED', yield* declare(terminal, command));
  } else if (hearsRequest && stimulus === 'REQB with 16 slots') {
    yield* poll(terminal, SIXTEEN_SLOTS);
    yield* declare(terminal);
  } else if (hearsRequest && stimulus.endsWith('AFI')) {
    yield* terminal.ignored(command);
    // From HALT, the first edition leads to IDLE, and the test standard of 2011 expects HALT.
    if (state === 'HALT') yield* declare(terminal, WUPB);
    else yield* prove(terminal, 'IDLE', atqb);
  } else if (state === 'READY-DECLARED' && stimulus === 'HLTB') {
    yield* terminal.ask(command, HALTED);
    yield* prove(terminal, 'HALT', atqb);
  } else if (state === 'READY-DECLARED' && stimulus === 'ATTRIB') {
    yield* (yield* attribute(terminal, atqb)).basicCommand();
  } else if (state === 'READY-REQUESTED' && stimulus === 'Slot-MARKER') {
    yield* prove(terminal, (yield* terminal.mayAnswer(command, ATQB)) ? 'READY-DECLARED' : state, atqb);
  } else {
    yield* terminal.ignored(command);
    yield* prove(terminal, state, atqb);
  }
}

function* transition(terminal: Terminal, state: State, stimulus: Stimulus): Script {
  const atqb = yield* declare(terminal);
  const command: Command = STIMULI[stimulus](atqb, terminal.card.commands.basic);
  if (state === 'PROTOCOL') return yield* stimulateInProtocol(yield* attribute(terminal, atqb), command);
  if (state === 'IDLE') terminal.resetField();
  if (state === 'HALT') yield* terminal.ask(hltb(atqb), HALTED);
  if (state === 'READY-REQUESTED') {
    yield* reachRequested(terminal);
    // A card without time slots has no such state.
    if (!(yield* callSlots(terminal, SIXTEEN_SLOTS))) return;
    yield* reachRequested(terminal);
  }
  yield* stimulate(terminal, state, stimulus, command, atqb);
}

function answersAfter(frames: readonly NamedFrame[], commandName: string): number {
  return frames.filter(({ name }, index) => name === 'ATQB' && frames[index - 1]?.name === commandName).length;
}

function fromState(card: CardUnderTest, state: State): CardProcedure {
  const runs = (Object.keys(STIMULI) as Stimulus[]).map((stimulus) => ({
    title: `${stimulus} in ${state}`,
    script: (terminal: Terminal) => transition(terminal, state, stimulus),
  }));
  const procedure = cardProcedure(card, { key: state, label: `from ${state}`, runs });
  if (state !== 'READY-REQUESTED') return procedure;
  return {
    ...procedure,
    measure(evidence) {
      const findings = procedure.measure(evidence);
      const usesSlots = runs.some(
        ({ title }) => answersAfter(nameFrames(evidenceOf(evidence, title, 'trace').frames), 'Slot-MARKER') > 0,
      );
      const isClean = findings.measurements.every(({ instances }) => instances.every(({ value }) => value === 0));
      return usesSlots || !isClean
        ? findings
        : { measurements: [], notApplicable: 'The card does not use time slots.' };
    },
  };
}

export const typeBStates: CardTest = {
  description:
    'In each state the card gets 15 stimuli: valid, out of place, meant for another AFI or PUPI, and broken. It must answer ' +
    'or stay silent as the state diagram says. Further commands prove the state that it is then in.',
  basis: 'reconstructed',
  needs: [testerThatCan('rawFrames')],
  faults: ['wakes-from-halt', 'ignores-afi', 'ignores-pupi'],
  procedures: (card) => STATES.map((state) => fromState(card, state)),
};

function* pollOften(terminal: Terminal, slotCode: number): Script {
  const seen = new Set<string>();
  for (let run = 0; run < RUNS_FOR_EACH_N; run++) {
    seen.add(yield* poll(terminal, slotCode));
    // Only a card without time slots may let a request go by.
    if (seen.has('later') && seen.has('none'))
      throw new Objection('ATQB in one slot of every request', 'a request without any');
  }
}

export const typeBAnticollision: CardTest = {
  description:
    `For 2, 4, 8 and 16 slots, ${RUNS_FOR_EACH_N} requests each are followed by every Slot-MARKER. The card must answer each ` +
    'request once, or only in the first slot if it has no others, and must draw its slot at random.',
  basis: 'reconstructed',
  needs: [testerThatCan('rawFrames')],
  faults: ['always-first-slot', 'answers-every-slot'],
  procedures: (card) =>
    [1, 2, 3, SIXTEEN_SLOTS].map((slotCode) =>
      cardProcedure(card, {
        key: `slots-${2 ** slotCode}`,
        label: `${2 ** slotCode} slots`,
        runs: [{ title: `${2 ** slotCode} slots`, script: (terminal) => pollOften(terminal, slotCode) }],
        measure: (played) => [
          {
            ...FIRST_SLOT_SHARE,
            instances: played.map(({ frames }) => ({
              value: answersAfter(frames, 'REQB') / frames.filter(({ name }) => name === 'REQB').length,
            })),
          },
        ],
      }),
    ),
};
