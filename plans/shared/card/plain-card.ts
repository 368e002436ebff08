// A card whose test commands are APDUs that the applicant writes into the ICS.
import { z } from 'zod';
import type { ContactlessCardDesign } from '../../../core/bench/simulated-device.ts';
import { ChipError, type Conversation } from '../../../core/emrtd/conversation.ts';
import { fromHex, toHex } from '../../../core/hex.ts';
import { CARD_TYPES, CARRIER_HZ } from '../../../core/iso14443/constants.ts';
import { Impasse } from '../../../core/scenario/scenario.ts';
import { numberIn } from '../../../core/schema.ts';
import { PICC_CLASSES } from '../classes.ts';
import { anyRates, apdu, capabilityOf, offeredRates, plainHex } from '../ics-fields.ts';
import type { CardUnderTest, TestCommands } from './card-test.ts';

/** ISO/IEC 14443-3, 5. */
const START_UP = 5e-3;
/** More than one block of 128 bytes holds. */
const LONG_ANSWER_BYTES = 128;

/** For a plan's ICS to spread. */
export const CARD_FIELDS = {
  types: z
    .array(z.enum(CARD_TYPES).meta({ labels: { A: 'Type A', B: 'Type B' } }))
    .min(1, 'Choose at least one.')
    .meta({ title: 'Types' }),
  piccClass: z
    .literal(PICC_CLASSES, 'Choose class 1, 2 or 3.')
    .meta({ title: 'PICC class', labels: { 1: 'Class 1', 2: 'Class 2', 3: 'Class 3' } }),
  lengthMm: numberIn(10, 250, 'mm')
    .default(85.6)
    .meta({ title: 'Length', description: 'ID-1 gets 20 ESD zones, any other size a 1 cm mesh' }),
  widthMm: numberIn(10, 250, 'mm').default(54).meta({ title: 'Width' }),
  bitRates: offeredRates(anyRates),
  commands: z
    .strictObject({
      basic: apdu.meta({ title: 'TEST_COMMAND1', description: 'Always gets the same answer, of 12 bytes at most' }),
      long: apdu.meta({ title: 'TEST_COMMAND2', description: 'Its answer has 128 to 250 bytes' }),
      slow: apdu.optional().meta({ title: 'TEST_COMMAND3', description: 'The card asks for WTX, if it ever does' }),
      preparation: z
        .array(apdu)
        .max(10, 'At most 10 commands.')
        .default([])
        .meta({ title: 'Sent before TEST_COMMAND2 and 3', itemTitle: 'command' }),
    })
    .meta({ title: 'Commands of the test application' }),
};

export type CardFields = z.output<z.ZodObject<typeof CARD_FIELDS>>;

function* answerTo(command: string): Conversation<Uint8Array> {
  const response = yield fromHex(command);
  if (response.length < 2) throw new ChipError('a response with a status word', toHex(response) || 'an empty one');
  return response;
}

function testCommandsOf({ basic, long, slow, preparation }: CardFields['commands']): TestCommands {
  function* prepared<Result>(conversation: Conversation<Result>): Conversation<Conversation<Result>> {
    for (const command of preparation) yield* answerTo(command);
    return conversation;
  }
  /** A short answer would let the tests of frame size and chaining pass without having shown anything. */
  function* longAnswer(): Conversation<void> {
    const response = yield* answerTo(long);
    if (response.length < LONG_ANSWER_BYTES)
      throw new Impasse(`the answer to TEST_COMMAND2 has only ${response.length} bytes, so check it in the ICS`);
  }
  return {
    confidential: false,
    basic: plainHex(basic),
    *sequence() {
      yield* answerTo(basic);
      yield* yield* prepared(longAnswer());
    },
    long: () => prepared(longAnswer()),
    ...(slow && { slow: () => prepared(answerTo(slow)) }),
  };
}

/** The card in each of its types. */
export function plainCardsOf({ types, bitRates, commands }: CardFields): CardUnderTest[] {
  const own = CARD_TYPES.filter((type) => types.includes(type));
  const common = { rates: capabilityOf(bitRates), startUp: START_UP, commands: testCommandsOf(commands) };
  return own.map((type) => ({ type, hasBothTypes: own.length > 1, ...common }));
}

export function simulatedPlainCard({ types, bitRates, commands: { long, slow } }: CardFields): ContactlessCardDesign {
  return {
    kind: 'contactless-card',
    types,
    rates: capabilityOf(bitRates),
    randomIdentifier: false,
    resonanceHz: CARRIER_HZ,
    application: { kind: 'plain', longCommand: plainHex(long), slowCommand: slow && plainHex(slow) },
  };
}
