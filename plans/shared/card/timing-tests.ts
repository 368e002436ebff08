// Start-up, frame delay time, and the framing of Type B, as the card tester times them.
import { delaysOf } from '../../../core/analysis/delays.ts';
import { type Measured, measurementsOf, pick, type Quantity } from '../../../core/analysis/quantities.ts';
import { fromHex } from '../../../core/hex.ts';
import { etuOf } from '../../../core/iso14443/constants.ts';
import type { Frame } from '../../../core/iso14443/frame.ts';
import type { TypeBFraming } from '../../../core/iso14443/line-code.ts';
import { NOMINAL_FRAMING } from '../../../core/iso14443/test-signal.ts';
import { subcarrierPeriods } from '../../../core/iso14443/transmission.ts';
import { type Atqb, decodeAtqb } from '../../../core/iso14443/type-b.ts';
import type { Measurement } from '../../../core/judging/measurement.ts';
import type { Played } from '../scenario-procedure.ts';
import {
  ATQA,
  ATQB,
  anticollision,
  attrib,
  attribute,
  declare,
  HLTA,
  REQA,
  REQB,
  selectCard,
  uidPart,
  WUPA,
} from './activation.ts';
import type { CardProcedure, CardTest, CardUnderTest } from './card-test.ts';
import { burst, cardProcedure, orderFor, type Run, testerThatCan } from './procedure.ts';
import { type Command, FIELD_OFF } from './terminal.ts';

export const DELAY_KEPT = { name: 'stimulus.delay', label: 'Delay that the tester kept', unit: 's' } as const;
export const FRAMING_KEPT = {
  name: 'stimulus.framingError',
  label: 'Error of the tester’s framing',
  unit: 'etu',
} as const;
/** In subcarrier periods beyond 10 etu, by b3 and b2 of Protocol_Type. */
const LEAST_TR2 = [32, 128, 256, 512];

export function delayKept(value: number, nominal: number): Measurement {
  return { ...DELAY_KEPT, use: 'condition', instances: [{ value, context: { nominal } }] };
}

function startUp(card: CardUnderTest, afterOtherType: boolean): CardProcedure {
  const [own, other, answer] = card.type === 'A' ? [REQA, REQB, ATQA] : [REQB, REQA, ATQB];
  const first = { fieldOff: FIELD_OFF, after: card.startUp };
  const commands: Command[] = afterOtherType
    ? [
        { ...other, ...first },
        { ...own, after: card.startUp },
      ]
    : [{ ...own, ...first }];
  const title = `${own.name} after ${afterOtherType ? other.name : 'the field comes on'}`;
  const run: Run = {
    title,
    play: (tester, signal) =>
      burst(
        tester,
        commands.map((command) => orderFor(command)),
        signal,
      ),
    *script(terminal) {
      if (afterOtherType) yield* terminal.ignored(commands[0]!);
      yield* terminal.ask(commands.at(-1)!, answer);
    },
  };
  function measure([played]: readonly Played[]): Measurement[] {
    const [a, b] = played!.frames.filter(({ direction }) => direction === 'pcd');
    return [
      delayKept(
        afterOtherType ? Number(b?.start) - Number(a?.end) : Number(a?.start) - Number(a?.fieldOnAt),
        card.startUp,
      ),
    ];
  }
  return cardProcedure(card, { key: title, label: title, runs: [run], measure });
}

export const polling: CardTest = {
  description:
    'The card must answer a request that comes at the end of its start-up time after the field is switched on, and one that comes as long after a request of the other type.',
  basis: 'standard',
  needs: [testerThatCan('exactDelays')],
  faults: ['slow-start', 'upset-by-other-type'],
  procedures: (card) => [startUp(card, false), ...(card.hasBothTypes ? [] : [startUp(card, true)])],
};

function delaysIn({ trace, frames }: Played): Measured[] {
  const clock = { resolution: trace.resolution ?? 0, stretch: 1, drift: 0 };
  return [
    ...delaysOf(
      frames.map((frame) => ({ frame, lastRise: frame.end })),
      clock,
    ),
  ];
}

export const frameDelayTime: CardTest = {
  description:
    'The card’s answers to REQA, WUPA, ANTICOLLISION and SELECT must begin 1172/fc after a last bit of 0 and 1236/fc after a 1, or up to 0.4 µs later.',
  basis: 'standard',
  needs: [testerThatCan('singleBits'), testerThatCan('fdt')],
  faults: ['late-answer', 'early-answer'],
  procedures(card) {
    const run: Run = {
      title: 'frame delay time',
      *script(terminal) {
        yield* selectCard(terminal);
        yield* terminal.ignored(HLTA);
        yield* terminal.ask(WUPA, ATQA);
        const part = yield* uidPart(terminal, 1);
        for (const bits of [1, 2, 3, 4, 8, 16]) yield* terminal.ask(anticollision(1, part, bits), { name: 'UID' });
      },
    };
    const measure = (played: readonly Played[]): Measurement[] =>
      pick({ measurements: measurementsOf(played.flatMap(delaysIn)) }, ['picc.fdt']);
    return [cardProcedure(card, { key: 'fdt', label: run.title, runs: [run], measure })];
  },
};

function framingIn({ measuredFraming: framing, tr1, start, end, bitRate }: Frame, resolution = 0): Measured[] {
  const values: [Quantity, number | undefined][] = [
    ['picc.sofLow', framing?.sofLowEtu],
    ['picc.sofHigh', framing?.sofHighEtu],
    ['picc.egt', framing?.leastEgtEtu],
    ['picc.egt', framing?.mostEgtEtu],
    ['picc.eof', framing?.eofEtu],
    ['picc.subcarrierOff', framing?.subcarrierOffEtu],
    ['picc.tr1', tr1],
  ];
  const context = { type: 'B', bitRate, least: subcarrierPeriods(80) };
  return values.flatMap(([quantity, value]) =>
    value === undefined
      ? []
      : {
          quantity,
          value,
          start,
          end,
          context,
          resolution: quantity === 'picc.tr1' ? resolution : resolution / etuOf(bitRate),
        },
  );
}

function framingKept({ measuredFraming: sent }: Frame, wanted: TypeBFraming): Measurement {
  const errors = sent && [
    sent.sofLowEtu - wanted.sofLowEtu,
    sent.sofHighEtu - wanted.sofHighEtu,
    sent.leastEgtEtu - wanted.egtEtu,
    sent.mostEgtEtu - wanted.egtEtu,
    sent.eofEtu - wanted.eofEtu,
  ];
  return { ...FRAMING_KEPT, use: 'condition', instances: errors ? [{ value: Math.max(...errors.map(Math.abs)) }] : [] };
}

/** Nominal, then all at their shortest and all at their longest. */
export const EXTREME_FRAMINGS: readonly Partial<TypeBFraming>[] = [
  {},
  { sofLowEtu: 10, sofHighEtu: 2, egtEtu: 0, eofEtu: 10 },
  { sofLowEtu: 11, sofHighEtu: 3, egtEtu: 6, eofEtu: 11 },
];

/** Sends REQB with each framing, and measures these quantities on the ATQB. */
export function typeBFraming(
  about: Pick<CardTest, 'description' | 'faults'>,
  quantities: readonly Quantity[],
  conditions: readonly Partial<TypeBFraming>[],
): CardTest {
  function under(card: CardUnderTest, framing: TypeBFraming): CardProcedure {
    const title = `SOF ${framing.sofLowEtu} + ${framing.sofHighEtu}, EGT ${framing.egtEtu}, EOF ${framing.eofEtu} etu`;
    return cardProcedure(card, {
      key: title,
      label: title,
      runs: [{ title, script: (terminal) => declare(terminal, { ...REQB, ...framing }) }],
      measure([played]) {
        const [request, answer] = played!.frames;
        const measured = answer ? [...delaysIn(played!), ...framingIn(answer, played!.trace.resolution)] : [];
        return [framingKept(request!, framing), ...pick({ measurements: measurementsOf(measured) }, quantities)];
      },
    });
  }
  return {
    ...about,
    basis: 'standard',
    needs: [testerThatCan('framing')],
    procedures: (card) => conditions.map((condition) => under(card, { ...NOMINAL_FRAMING, ...condition })),
  };
}

function leastTr2({ protocolType }: Atqb): number {
  return 10 * etuOf(106) + subcarrierPeriods(LEAST_TR2[(protocolType >> 1) & 3]!);
}

/** Seconds from the start of the card's EOF to the end of its frame. */
function tailOf({ measuredFraming: framing }: Frame): number {
  return (Number(framing?.eofEtu) + Number(framing?.subcarrierOffEtu)) * etuOf(106);
}

const atqbOf = (frame: Frame | undefined): Atqb | undefined => frame && decodeAtqb(fromHex(frame.hex).subarray(0, -2));
const TIMED_REQB: Command = { ...REQB, ...NOMINAL_FRAMING };

export const leastTurnAround: CardTest = {
  description:
    'ATTRIB follows the ATQB after the least TR2 that the card’s Protocol_Type asks for. The card must answer it.',
  basis: 'standard',
  needs: [testerThatCan('framing'), testerThatCan('exactDelays')],
  faults: ['slow-turn-around'],
  procedures(card) {
    const run: Run = {
      title: 'ATTRIB after the least TR2',
      // A first ATQB tells PUPI and timing, so that the tester can be handed the second request and ATTRIB together.
      async play(tester, signal) {
        const first = await burst(
          tester,
          [orderFor({ ...TIMED_REQB, fieldOff: FIELD_OFF, after: card.startUp })],
          signal,
        );
        const atqb = atqbOf(first.frames[1]);
        if (!atqb) return first;
        const after = Math.max(0, leastTr2(atqb) - tailOf(first.frames[1]!)) || 0;
        const second = await burst(
          tester,
          [orderFor(TIMED_REQB), orderFor({ ...attrib(atqb), type: 'B', after })],
          signal,
        );
        return { ...first, ...second, frames: [...first.frames, ...second.frames] };
      },
      *script(terminal) {
        yield* declare(terminal, TIMED_REQB);
        yield* attribute(terminal, yield* declare(terminal, TIMED_REQB), {}, { after: 0 });
      },
    };
    function measure([played]: readonly Played[]): Measurement[] {
      const [answer, command] = played!.frames.slice(3);
      const atqb = atqbOf(answer);
      // Without an ATQB, the scenario has failed before there is a delay to keep.
      return answer && command && atqb ? [delayKept(command.start - answer.end + tailOf(answer), leastTr2(atqb))] : [];
    }
    return [cardProcedure(card, { key: 'tr2', label: run.title, runs: [run], measure })];
  },
};
