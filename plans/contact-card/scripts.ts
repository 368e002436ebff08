// The pieces from which the card's tests are put together.
import type { Corner } from '../../core/bench/contact-roles.ts';
import { spacedHex, toHex } from '../../core/hex.ts';
import { DEFAULT_RATE, describeRate, type Protocol } from '../../core/iso7816/parameters.ts';
import type { Manner } from '../../core/iso7816/party.ts';
import { ReaderEnd } from '../../core/iso7816/reader-end.ts';
import { Objection, type Script } from '../../core/scenario/scenario.ts';
import type { Run, Traffic } from '../shared/contact/exchange.ts';
import { distinct, ratesIn } from '../shared/contact/ics.ts';
import { type CardDeclarations, commandsOf } from './ics.ts';

export type Rate = NonNullable<Traffic['rate']>;
export type Command = ReturnType<typeof commandsOf>[number];

/** With room for the first character to start late. */
const SCENARIO_SECONDS = 1.02;

/** The logical tests are made in the card's highest class. */
export function usualCorner({ voltageClasses }: CardDeclarations): Corner {
  return { voltageClass: distinct(voltageClasses)[0]! };
}

export function firstProtocol({ protocols }: CardDeclarations): Protocol {
  return distinct(protocols)[0]!;
}

/** Every provided etu. */
export function ratesOf({ otherRates }: CardDeclarations): { rate: Rate; key: string; label: string }[] {
  const others = ratesIn(otherRates).filter((rate) => rate !== DEFAULT_RATE);
  return [
    { rate: DEFAULT_RATE, key: 'default', label: 'Default etu' },
    { rate: 'offered', key: 'ta1', label: 'etu of TA1' },
    ...others.map((rate) => ({ rate, key: toHex([rate]), label: describeRate(rate) })),
  ];
}

export function* start(reader: ReaderEnd, protocol: Protocol, rate: Rate = DEFAULT_RATE): Script {
  yield* reader.reset();
  yield* reader.select(protocol, rate === 'offered' ? reader.atr.rate : rate);
}

export function checkStatus({ command, status }: Command, response: string): void {
  if (!response.endsWith(status))
    throw new Objection(
      `the status ${spacedHex(status)} for ${spacedHex(command.slice(0, 10))}`,
      spacedHex(response.slice(-4)) || 'none',
    );
}

export function* command(reader: ReaderEnd, entry: Command): Script {
  checkStatus(entry, yield* reader.command(entry.command));
}

export function* testScenario(reader: ReaderEnd, declarations: CardDeclarations): Script {
  const commands = commandsOf(declarations);
  const begun = reader.now + reader.secondsOf(reader.times.guard.reader + 400);
  do {
    for (const entry of commands) yield* command(reader, entry);
  } while (reader.now - begun < SCENARIO_SECONDS);
}

/** A run that ends with the deactivation. */
export function cardRun(
  key: string,
  title: string,
  script: (reader: ReaderEnd) => Script,
  more: Partial<Run> = {},
): Run {
  return {
    key,
    title,
    *script() {
      const reader = new ReaderEnd();
      yield* script(reader);
      yield* reader.drive({ name: 'deactivation' });
    },
    ...more,
  };
}

export interface ScenarioOptions {
  protocol: Protocol;
  rate?: Rate;
  manner?: Manner;
  advisory?: boolean;
}

export function scenarioRun(declarations: CardDeclarations, key: string, title: string, options: ScenarioOptions): Run {
  const { protocol, rate, manner = {}, advisory } = options;
  function* script(reader: ReaderEnd): Script {
    yield* start(reader, protocol, rate);
    reader.manner = manner;
    yield* testScenario(reader, declarations);
  }
  return cardRun(key, title, script, { advisory, traffic: { commands: commandsOf(declarations), protocol, rate } });
}
