// The tests in this folder hold for any ISO/IEC 14443 card. A plan gives each its clause, samples, conditions and limits.
import type { Entropy } from '../../../core/emrtd/ciphers.ts';
import type { Conversation } from '../../../core/emrtd/conversation.ts';
import type { CardType } from '../../../core/iso14443/constants.ts';
import type { RateCapability } from '../../../core/iso14443/parameters.ts';
import type { Procedure, Step, TestCase } from '../../../core/plan/plan.ts';

/** Prepares the card, then returns the conversation whose first command is the one under test. */
export type PreparedCommand = (entropy: Entropy) => Conversation<Conversation<unknown>>;

/** The test commands of ISO/IEC 10373-6, Annex G, as an application fills them in. */
export interface TestCommands {
  /** TEST_COMMAND_SEQUENCE1: a typical transaction. */
  sequence(entropy: Entropy): Conversation<unknown>;
  /** TEST_COMMAND1, hexadecimal: may come at any time, and always gets the same short answer. */
  basic: string;
  /** TEST_COMMAND2: its answer takes two blocks of 128 bytes. */
  long: PreparedCommand;
  /** TEST_COMMAND3: the card asks for more time. */
  slow?: PreparedCommand;
  /** They carry keys or personal data. */
  confidential: boolean;
}

/** One sample, in one of its types. */
export interface CardUnderTest {
  type: CardType;
  /** It would answer a request of the other type too. */
  hasBothTypes: boolean;
  rates: RateCapability;
  /** Seconds of field that it may need before a request. */
  startUp: number;
  commands: TestCommands;
}

export type CardProcedure = Procedure & Pick<Step, 'needs'>;

export interface CardTest extends Pick<TestCase, 'description' | 'basis' | 'needs' | 'faults'> {
  procedures(card: CardUnderTest): CardProcedure[];
}
