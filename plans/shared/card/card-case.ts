// From a card test to a case, for a plan whose ICS has `CARD_FIELDS`.
import type { CardType } from '../../../core/iso14443/constants.ts';
import type { Ics } from '../../../core/plan/ics.ts';
import type { Step, Temperature, TestCase } from '../../../core/plan/plan.ts';
import { formatValue } from '../../../core/units.ts';
import type { PiccClass } from '../classes.ts';
import { ROOM_TEMPERATURE } from '../temperatures.ts';
import type { CardProcedure, CardTest, CardUnderTest } from './card-test.ts';
import { FIELD_NEEDS, levelledTo, workingField } from './field.ts';
import { type CardFields, plainCardsOf } from './plain-card.ts';

export interface CardSetting<Declarations> {
  cardOf(ics: Ics<Declarations>): CardFields;
  /** In A/m. */
  fieldsOf(piccClass: PiccClass): readonly number[];
  /** Of the analogue tests. */
  temperaturesOf(ics: Ics<Declarations>): readonly Temperature[];
  station: string;
  /** The plan's own clause that takes over the analogue tests, and the one for the protocol. */
  clauses: { stress: string; analogue: string; protocol: string };
}

/** A card test, and where a plan has it done. */
export interface CardCase extends Omit<CardTest, 'procedures'>, Pick<TestCase, 'id' | 'title' | 'clauses'> {
  only?: CardType;
  /** One working field at room temperature, if left out. */
  spread?: 'fields' | 'fields and temperatures';
  procedures(card: CardUnderTest, fieldAPerM: number, declared: CardFields): CardProcedure[];
}

export const WORKING_A_PER_M = 4.5;
export const CARD_HANDLING = [{ role: 'chamber' }, { role: 'positioner' }, ...FIELD_NEEDS] as const;

export function cardCase<Declarations>(
  { only, spread, procedures, needs, ...about }: CardCase,
  { cardOf, fieldsOf, temperaturesOf, station }: CardSetting<Declarations>,
): TestCase<Declarations> {
  function stepsAt(declared: CardFields, field: number): Omit<Step, 'sample'>[] {
    const suffix = `, ${formatValue(field, 'A/m')}`;
    return plainCardsOf(declared)
      .filter(({ type }) => type === (only ?? type))
      .flatMap((card) => procedures(card, field, declared))
      .map(({ key, label, ...procedure }) => ({
        ...procedure,
        key: spread ? `${key}@${field}` : key,
        label: spread && !label.endsWith(suffix) ? label + suffix : label,
        adjustment: (spread ? levelledTo : workingField)(field),
      }));
  }
  return {
    ...about,
    needs: [...CARD_HANDLING, ...needs],
    notApplicable: (ics) =>
      only && !cardOf(ics).types.includes(only) ? `The ICS does not declare Type ${only}.` : undefined,
    steps(ics) {
      const declared = cardOf(ics);
      const work = (spread ? fieldsOf(declared.piccClass) : [WORKING_A_PER_M]).flatMap((at) => stepsAt(declared, at));
      const temperatures = spread === 'fields and temperatures' ? temperaturesOf(ics) : [ROOM_TEMPERATURE];
      return ics.samples.flatMap(({ id: sample }) =>
        temperatures.flatMap((temperature) => work.map((each) => ({ ...each, sample, temperature, station }))),
      );
    },
  };
}
