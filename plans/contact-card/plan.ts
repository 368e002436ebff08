import type { Plan } from '../../core/plan/plan.ts';
import { AMBIENT, distinct, SHARED_READINGS } from '../shared/contact/ics.ts';
import { CONTACT_CARD_LIMITS, ISO_7816_3, ISO_10373_3 } from '../shared/contact/limits.ts';
import { BLOCKS } from './cases/blocks.ts';
import { CHARACTERS } from './cases/characters.ts';
import { ELECTRICAL } from './cases/electrical.ts';
import { PHYSICAL, THREE_WHEELS } from './cases/physical.ts';
import { type CardDeclarations, cardDeclarations, commandsOf, programmingOf } from './ics.ts';

export const contactCard: Plan<CardDeclarations> = {
  id: 'contact-card',
  title: 'Card with contacts',
  standards: [`${ISO_10373_3}, clauses 5 to 7 and A.1`, ISO_7816_3],
  declarations: cardDeclarations,
  example: 'contact-card.ics.json',
  limits: CONTACT_CARD_LIMITS,
  ambient: AMBIENT,
  cases: [...PHYSICAL, ...ELECTRICAL, ...CHARACTERS, ...BLOCKS, THREE_WHEELS],
  uncertaintyClause: `${ISO_10373_3}, 4.4`,
  stepRoles: ['contactTester', 'contactScope', 'cardLink', 'inspector', 'esdSimulator'],
  readings: [
    ...SHARED_READINGS,
    'The Test Scenario is repeated until it has run for 1 s, and each command must end in its declared status. It stands for all of the card’s applications. A card that asks for more time is given 120 s or 2000 requests for an answer; after that the step is inconclusive.',
    'Clause 6 sets fmax before the reset. The card is reset within the initial range, and the clock is raised after the PPS. 6.3 prints a duty cycle of 40 % twice, so 60 % is added.',
    'A spike is a time in which ICC exceeds what its class allows as a mean. It is taken as a triangle, twice as long as its width at half height.',
    'Only a card that offers T=0 has a character of its ATR refused. The base standard sets a card no number of repetitions, so in 7.2.2 and 7.2.3 one error for each byte decides, and five are reported.',
    'The figures of scenarios 1 to 3 and 6 to 11 were not at hand, so the scenarios follow the steps. They use the first command of the Test Scenario, and a chain is made by splitting it. Silence in place of an R-block conforms where the steps allow it.',
  ],
  simulatedDevice: ({ declarations }) => ({
    kind: 'contact-card',
    classes: distinct(declarations.voltageClasses),
    protocols: distinct(declarations.protocols),
    convention: declarations.convention,
    clockStop: declarations.clockStop,
    programming: programmingOf(declarations),
    commands: commandsOf(declarations),
  }),
};
