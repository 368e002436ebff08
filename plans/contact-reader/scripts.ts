// The pieces from which the reader's tests are put together.
import type { Corner, HostJob } from '../../core/bench/contact-roles.ts';
import type { AtrContent } from '../../core/iso7816/atr.ts';
import { CardEnd } from '../../core/iso7816/card-end.ts';
import { type Protocol, VOLTAGE_CLASSES, type VoltageClass } from '../../core/iso7816/parameters.ts';
import type { Script } from '../../core/scenario/scenario.ts';
import type { Run } from '../shared/contact/exchange.ts';
import { distinct, plainHex } from '../shared/contact/ics.ts';
import type { ReaderDeclarations } from './ics.ts';

/** READ BINARY of two bytes, as in the scenarios of 7.3. */
export const READ = '00B0000002';
/** UPDATE BINARY of 36 bytes. */
export const UPDATE = `00D6000024${'5A'.repeat(36)}`;

/** With this many, no answer is drawn out to near a waiting time. */
const LEAST_COMMANDS = 5;
const SCENARIO_SECONDS = 1.05;
const DEACTIVATION_SECONDS = 5;

export interface ReaderScenario extends Partial<Pick<Run, 'traffic' | 'breaksOff'>> {
  key: string;
  title: string;
  protocol: Protocol;
  atr?: Partial<AtrContent>;
  /** The emulator is mute in any other. It answers in all, if this is left out. */
  voltageClass?: VoltageClass;
  job: HostJob;
  /** Starts at the reset. */
  script(card: CardEnd): Script;
}

export function firstProtocol({ protocols }: ReaderDeclarations): Protocol {
  return distinct(protocols)[0]!;
}

/** For the logical tests, in which the reader chooses the class. */
export function anyCorner({ voltageClasses }: ReaderDeclarations): Corner {
  return { voltageClass: distinct(voltageClasses).at(-1)! };
}

/** Unless the reader is to break off, the host sends one more command, which shows that the last answer was taken. */
export function readerRun({ protocol, atr, voltageClass, job, script, ...run }: ReaderScenario): Run {
  const content: AtrContent = {
    protocols: [protocol],
    classes: voltageClass ? [voltageClass] : [...VOLTAGE_CLASSES],
    clockStop: 'either',
    ifsc: 254,
    bwi: 5,
    cwi: 5,
    ...atr,
  };
  return {
    ...run,
    job: { ...job, commands: [...job.commands, READ] },
    *script() {
      const card = new CardEnd(content, voltageClass);
      yield* script(card);
      if (run.breaksOff) return;
      card.manner = {};
      yield* card.serve(READ);
      const meanwhile = [{ expect: { name: ['clock change', 'clock stop'] } }];
      yield { expect: { name: 'deactivation' }, meanwhile, optional: true, orEnd: [{}], timeout: DEACTIVATION_SECONDS };
    },
  };
}

export function commandsOf({ testScenario }: ReaderDeclarations): string[] {
  const rounds = Math.ceil(LEAST_COMMANDS / testScenario.length);
  return Array.from({ length: rounds }, () => testScenario.map(plainHex)).flat();
}

/** `onFirst` comes between the first command and its answer, once any PPS is over. */
export function* testScenario(card: CardEnd, commands: readonly string[], onFirst?: () => void): Script {
  for (const [index, command] of commands.entries()) {
    yield* card.receive(command);
    if (index === 0) onFirst?.();
    yield* card.answer(command, { delayEtu: SCENARIO_SECONDS / commands.length / card.secondsOf(1) });
  }
}

/** A reset and the Test Scenario. */
export function scenarioRun(
  declarations: ReaderDeclarations,
  scenario: Omit<ReaderScenario, 'job' | 'script'> & { idle?: number; onFirst?(card: CardEnd): void },
): Run {
  const { idle, onFirst, ...rest } = scenario;
  const commands = commandsOf(declarations);
  const { protocol, atr: { rate, extraGuard } = {} } = rest;
  return readerRun({
    ...rest,
    job: { commands, idle },
    traffic: { commands: commands.map((command) => ({ command })), protocol, rate, extraGuard },
    *script(card) {
      yield* card.answerReset();
      yield* testScenario(card, commands, () => {
        card.requireOfferedRate();
        onFirst?.(card);
      });
    },
  });
}

/** The reader gives the card up. */
export function* rejection(card: CardEnd): Script {
  yield* card.expect({ name: ['deactivation', 'warm reset'] });
}
