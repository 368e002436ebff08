import type { Plan } from '../../core/plan/plan.ts';
import { AMBIENT, distinct, SHARED_READINGS } from '../shared/contact/ics.ts';
import { CONTACT_READER_LIMITS, ISO_7816_3, ISO_10373_3 } from '../shared/contact/limits.ts';
import { BLOCKS } from './cases/blocks.ts';
import { CHARACTERS } from './cases/characters.ts';
import { ELECTRICAL } from './cases/electrical.ts';
import { type ReaderDeclarations, ratesOf, readerDeclarations } from './ics.ts';

export const contactReader: Plan<ReaderDeclarations> = {
  id: 'contact-reader',
  title: 'Reader for cards with contacts',
  standards: [`${ISO_10373_3}, clauses 8, 9 and A.2`, ISO_7816_3],
  declarations: readerDeclarations,
  example: 'contact-reader.ics.json',
  limits: CONTACT_READER_LIMITS,
  ambient: AMBIENT,
  cases: [...ELECTRICAL, ...CHARACTERS, ...BLOCKS],
  uncertaintyClause: `${ISO_10373_3}, 4.4`,
  stepRoles: ['contactEmulator', 'contactHost', 'contactScope', 'inspector'],
  readings: [
    ...SHARED_READINGS,
    'Our copy of the standard stops after 9.2.3. 9.3 and A.2 have its titles, and follow the recalled rules of T=1.',
    'The emulator draws out its answers so that the Test Scenario runs for 1 s. A READ BINARY follows it, to show that the last answer was taken. The reader has 30 s for each move.',
    'A class is chosen by staying mute in the others. An etu is offered in TA1, in the negotiable mode; if the reader does not select it, the step is inconclusive.',
    'A contact counts as switched at the middle of its swing. VPP is left out of the order of activation and deactivation. 8.3 prints ICC max for both corners, so a third without ICC is added.',
    'In 9.2.2 and 9.2.3 the reader must bear three errors in a row, and give up by the fifth. The longest delay of 9.2.3, with WI = 255 and less εt, is kept for one whole answer and not for all of the Test Scenario, which would take hours.',
  ],
  simulatedDevice: ({ declarations }) => ({
    kind: 'contact-reader',
    classes: distinct(declarations.voltageClasses),
    protocols: distinct(declarations.protocols),
    rates: ratesOf(declarations),
    clockStop: declarations.clockStop,
    vpp: declarations.vpp,
  }),
};
