// A test of any ISO/IEC 14443 reader. A plan makes a case of it by adding clauses, conditions and limits.

import type { Need } from '../../../core/bench/bench.ts';
import type { Roles, Transaction } from '../../../core/bench/roles.ts';
import type { Trace } from '../../../core/evidence.ts';
import type { BitRate } from '../../../core/iso14443/constants.ts';
import type { Ics } from '../../../core/plan/ics.ts';
import type { LabData } from '../../../core/plan/lab-data.ts';
import type { Procedure, Step, TestCase } from '../../../core/plan/plan.ts';
import type { Scenario, ScenarioStep } from '../../../core/scenario/scenario.ts';
import { type ScenarioWork, scenarioProcedure } from '../scenario-procedure.ts';
import { exchange, type Row, TWO_COMMANDS } from './blocks.ts';
import { activation, type Card } from './card.ts';

/** What the tests need to know of the reader. */
export interface ReaderProfile {
  bitRates: readonly BitRate[];
  /** Two APDUs that it can be made to send, hexadecimal. Each fits the smallest frame: 12 bytes at most. */
  commands: readonly [first: string, second: string];
  /** Whether it can be made to send a command of 260 bytes, and to chain at will. One of 40 bytes is always needed. */
  chains: boolean;
  /** Whether to try card timings just beyond the limits too, and report them apart. */
  triesMargins: boolean;
}

export interface ReaderTest extends Pick<TestCase, 'title' | 'description' | 'basis' | 'needs' | 'faults'> {
  procedures(reader: ReaderProfile): Procedure[];
}

export interface ReaderSetting<Declarations, Values = unknown> {
  profileOf(ics: Ics<Declarations>): ReaderProfile;
  /** Each procedure is done at each of these. */
  pointsOf(ics: Ics<Declarations>, lab: LabData<Values>): Omit<Step, keyof Procedure>[];
  /** What brings those conditions about. */
  needs: readonly Need[];
}

export function readerCase<Declarations, Values>(
  { procedures, ...test }: ReaderTest,
  citation: Pick<TestCase, 'id' | 'clauses'>,
  { profileOf, pointsOf, needs }: ReaderSetting<Declarations, Values>,
): TestCase<Declarations, Values> {
  return {
    ...test,
    ...citation,
    needs: [...needs, ...test.needs],
    steps: (ics, lab) =>
      procedures(profileOf(ics)).flatMap((each) => pointsOf(ics, lab).map((point) => ({ ...each, ...point }))),
  };
}

/** A table for the card emulator, with what the reader is told to do meanwhile. */
export interface ReaderScenario extends Scenario {
  transaction: Transaction;
}

export const EMULATION: readonly Need[] = [{ role: 'hostLink' }, { role: 'cardEmulator' }];

/** Seconds. The standard sets a reader no deadline, so this is the longest that a card can make it wait, and one more. */
export const STEP_TIMEOUT = 6;

export function table(key: string, title: string, transaction: Transaction, steps: ScenarioStep[]): ReaderScenario {
  return { key, title, transaction, timeout: STEP_TIMEOUT, steps };
}

/** The card is activated, at its bit rate if it has one, and then the rows are played. */
export function session(
  key: string,
  title: string,
  card: Card,
  commands: readonly string[],
  rows: readonly Row[] = TWO_COMMANDS,
): ReaderScenario {
  const { type, bitRate } = card;
  const transaction = bitRate ? { commands, link: { type, bitRate } } : { commands };
  return table(key, title, transaction, [...activation(card), ...exchange(card, rows)]);
}

async function play(bench: Roles, { transaction, ...scenario }: ReaderScenario, signal: AbortSignal): Promise<Trace> {
  await bench.hostLink.prepare(transaction, signal);
  await bench.cardEmulator.arm(scenario, signal);
  await bench.hostLink.transact(transaction, signal);
  return bench.cardEmulator.collect(signal);
}

export function emulating(work: Omit<ScenarioWork<ReaderScenario>, 'device' | 'play'>): Procedure {
  return scenarioProcedure({ ...work, device: 'pcd', play });
}

/** UPDATE BINARY of so many bytes in all, 6 to 260. */
export function longCommand(bytes: number): string {
  return `00D60000${(bytes - 5).toString(16).toUpperCase().padStart(2, '0')}${'5A'.repeat(bytes - 5)}`;
}
