import { z } from 'zod';
import { labDefined } from '../../core/plan/lab-defined.ts';
import type { Plan } from '../../core/plan/plan.ts';
import { CEN_PART_2 } from '../limit-sets/standards.ts';
import { BASE_CARD_LIMITS, BASE_CARD_READINGS, baseCardCases } from '../shared/card/base.ts';
import { type CardSetting, cardCase } from '../shared/card/card-case.ts';
import { IN_ASSEMBLY } from '../shared/card/field.ts';
import { CARD_FIELDS, simulatedPlainCard } from '../shared/card/plain-card.ts';
import { H_MAX } from '../shared/classes.ts';
import { BASE_AMBIENT, ROOM_TEMPERATURE } from '../shared/temperatures.ts';
import { cen, extremesOf, TRANSIT_LIMITS, temperatureRange } from '../shared/transit.ts';
import { reservedBits } from './rfu.ts';

const declarations = z.strictObject({ ...CARD_FIELDS, temperature: temperatureRange }).meta({ title: 'Declarations' });
type Declarations = z.output<typeof declarations>;

const SETTING: CardSetting<Declarations> = {
  cardOf: (ics) => ics.declarations,
  // 5.4
  fieldsOf: (piccClass) => [1.5, 2, 2.5, 3.5, 4.5, 6, H_MAX[piccClass]],
  temperaturesOf: (ics) => [ROOM_TEMPERATURE, ...extremesOf(ics.declarations.temperature)],
  station: IN_ASSEMBLY,
  clauses: { stress: cen('7.1'), analogue: cen('7.1 and 5.4'), protocol: cen('7.1') },
};

export const transitCard: Plan<Declarations> = {
  id: 'transit-card',
  title: 'Public transport card',
  standards: [`${CEN_PART_2}, clause 7`],
  declarations,
  example: 'transit-card.ics.json',
  ambient: BASE_AMBIENT,
  limits: [...TRANSIT_LIMITS, ...BASE_CARD_LIMITS],
  cases: [
    cardCase(reservedBits, SETTING),
    labDefined({
      id: 'TC_PICC_D_RAMP',
      title: 'Field ramp-ups and shut-offs',
      description: 'Only the title is known to cardbench. The slopes, times and criteria are in the laboratory’s copy.',
      clauses: [cen('7.2.2')],
    }),
    ...baseCardCases(SETTING),
  ],
  readings: [
    'Of clause 7, only the titles were at hand. Whatever 7.1 changes in the base tests is not applied. The field strengths are those of 5.4, and the analogue tests are repeated at both ends of the declared temperature range.',
    'TC_PICC_D_RFU follows the rules that 6.2.4.1 quotes for both sides. That a card reads the frame size codes D to F as C is recalled. RFU bits in PPS and in Param 1 and 3 of ATTRIB are not sent, since some editions let a card refuse them.',
    ...BASE_CARD_READINGS,
  ],
  simulatedDevice: (ics) => simulatedPlainCard(ics.declarations),
};
