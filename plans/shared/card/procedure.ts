// From scripts to a procedure that a card tester plays.
import { randomBytes } from '@noble/hashes/utils.js';
import type { Need } from '../../../core/bench/bench.ts';
import { type CardTester, TESTER_ABILITIES } from '../../../core/bench/card-roles.ts';
import { type Entropy, entropyFrom } from '../../../core/emrtd/ciphers.ts';
import { InstrumentError } from '../../../core/errors.ts';
import { evidenceOf, type Trace } from '../../../core/evidence.ts';
import { toHex } from '../../../core/hex.ts';
import type { BitRate } from '../../../core/iso14443/constants.ts';
import { AS_READER } from '../../../core/iso14443/dialect.ts';
import type { Frame } from '../../../core/iso14443/frame.ts';
import { type Modulation, NOMINAL_FRAMING, type ReaderOrder } from '../../../core/iso14443/test-signal.ts';
import type { Measurement } from '../../../core/judging/measurement.ts';
import type { Procedure } from '../../../core/plan/plan.ts';
import { type Line, playScenario } from '../../../core/scenario/play.ts';
import type { Dialect, Message, Script, ScriptedScenario } from '../../../core/scenario/scenario.ts';
import { type Played, scenarioProcedure } from '../scenario-procedure.ts';
import type { CardProcedure, CardUnderTest } from './card-test.ts';
import { ACTIVATION_WAIT, type Command, Terminal } from './terminal.ts';

export const TESTER: Need = { role: 'cardTester' };

export function testerThatCan(ability: Exclude<keyof typeof TESTER_ABILITIES, 'link'>): Need {
  return { role: 'cardTester', ability: TESTER_ABILITIES[ability] };
}

export interface Run {
  /** Names its trace, so never reworded. */
  title: string;
  script(terminal: Terminal, entropy: Entropy): Script<unknown>;
  /** The script's first commands, where the tester must be handed them together to keep the delay between them. */
  opening?: readonly Command[];
  /** For a run whose delays must be kept: gets the trace some other way than frame by frame. */
  play?(tester: CardTester, signal: AbortSignal): Promise<Trace>;
}

export interface CardWork extends Pick<Procedure, 'key' | 'label'> {
  runs: readonly Run[];
  /** Those beyond 106 kbit/s that the runs use. */
  bitRates?: readonly BitRate[];
  /** A frame takes the first that has its type and bit rate. */
  modulations?: readonly Modulation[];
  measure?(played: readonly Played[]): Measurement[];
}

export function orderFor(command: Command, modulations: readonly Modulation[] = []): ReaderOrder {
  const { listen = ACTIVATION_WAIT, fieldOff, sampleField } = command;
  const transmission = AS_READER.encode(command as unknown as Message, undefined);
  const framing = Object.entries(command).filter(([field]) => field in NOMINAL_FRAMING);
  return {
    ...transmission,
    listen,
    fieldOff,
    sampleField,
    modulation: modulations.find(({ type, bitRate }) => type === transmission.type && bitRate === transmission.bitRate),
    typeBFraming: framing.length > 0 ? { ...NOMINAL_FRAMING, ...Object.fromEntries(framing) } : undefined,
  };
}

/** One call to the tester, with the time up to which it listened. */
export async function burst(tester: CardTester, orders: readonly ReaderOrder[], signal: AbortSignal): Promise<Trace> {
  const trace = await tester.exchange(orders, signal);
  const last = trace.frames.at(-1);
  if (!last || trace.frames[0]!.direction !== 'pcd')
    throw new InstrumentError('The card tester did not report its own frame.');
  return { ...trace, end: last.end + (last.direction === 'pcd' ? orders.at(-1)!.listen : 0) };
}

async function playByFrame(
  tester: CardTester,
  scenario: ScriptedScenario & Pick<Run, 'opening'>,
  modulations: CardWork['modulations'],
  signal: AbortSignal,
): Promise<Trace> {
  const dialect: Dialect<Frame, ReaderOrder> = {
    ...AS_READER,
    encode: (message) => orderFor(message as Command, modulations),
  };
  const opening = scenario.opening?.map((command) => orderFor(command, modulations));
  let latest = opening && (await burst(tester, opening, signal));
  let doubt = latest?.doubt;
  const line: Line<Frame, ReaderOrder> = {
    async send(order) {
      if (latest?.frames[0]?.direction !== 'pcd') latest = await burst(tester, [order], signal);
      doubt ??= latest.doubt;
      return latest.frames.shift()!;
    },
    receive: async () => (latest?.frames[0]?.direction === 'picc' ? latest.frames.shift() : undefined),
  };
  const recording = await playScenario(scenario, dialect, line, signal);
  return { ...latest!, ...(doubt && { doubt }), ...recording };
}

/** The terminal's random numbers follow from a seed in the evidence, so that `measure` can run each script again. */
export function cardProcedure(card: CardUnderTest, work: CardWork): CardProcedure {
  const { type, commands } = card;
  const [key, label] = [`${type}-${work.key}`, `Type ${type}, ${work.label}`];
  const seeded = (seed: string): Procedure =>
    scenarioProcedure({
      key,
      label,
      device: 'picc',
      measure: work.measure,
      scenarios: work.runs.map(({ title, script, opening, play }) => ({
        key: title,
        title,
        timeout: ACTIVATION_WAIT,
        opening,
        play,
        *script(): Script {
          yield* script(new Terminal(card), entropyFrom(`${seed} ${title}`));
        },
      })),
      async play({ cardTester }, scenario, signal) {
        const trace = await (scenario.play?.(cardTester, signal) ??
          playByFrame(cardTester, scenario, work.modulations, signal));
        return { ...trace, confidential: commands.confidential };
      },
    });
  return {
    key,
    label,
    needs: [...new Set([106, ...(work.bitRates ?? [])] as const)].map((rate) => ({
      ...TESTER,
      ability: TESTER_ABILITIES.link(type, rate),
    })),
    async gather(bench, signal) {
      const hex = toHex(randomBytes(16));
      const traces = await seeded(hex).gather(bench, signal);
      return { ...traces, seed: { kind: 'data', origin: Object.values(traces)[0]!.origin, hex, confidential: true } };
    },
    measure: (evidence) => seeded(evidenceOf(evidence, 'seed', 'data').hex).measure(evidence),
  };
}

/** Both at one go, as one evaluation. The names of their evidence must differ. */
export function preceded(first: Pick<Procedure, 'gather' | 'measure'>, procedure: CardProcedure): CardProcedure {
  return {
    ...procedure,
    gather: async (bench, signal) => ({
      ...(await first.gather(bench, signal)),
      ...(await procedure.gather(bench, signal)),
    }),
    measure(evidence) {
      const [a, b] = [first.measure(evidence), procedure.measure(evidence)];
      return {
        ...a,
        measurements: [...a.measurements, ...b.measurements],
        problems: [...(a.problems ?? []), ...(b.problems ?? [])],
      };
    },
  };
}
