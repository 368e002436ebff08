// L.4: load modulation, operating field strength, communication stability and resonance.
import type { Need } from '../../../core/bench/bench.ts';
import type { Chart, Step, Temperature } from '../../../core/plan/plan.ts';
import { formatValue } from '../../../core/units.ts';
import { ratePairsOf } from '../../shared/card/activation.ts';
import type { CardProcedure, CardUnderTest } from '../../shared/card/card-test.ts';
import { FIELD_NEEDS, IN_ASSEMBLY, LEVELLED_FIELD, levelledTo } from '../../shared/card/field.ts';
import { loadModulation } from '../../shared/card/load-modulation.ts';
import { TESTER, testerThatCan } from '../../shared/card/procedure.ts';
import { transactions } from '../../shared/card/reception.ts';
import { ON_THE_COIL, resonance } from '../../shared/card/resonance.ts';
import { ROOM_TEMPERATURE } from '../../shared/temperatures.ts';
import { type ChipIcs, resonanceRangeOf } from '../ics.ts';
import { AT_ROOM_TEMPERATURE, type ChipCase, cardsOf, clause, HANDLING, onThreeSamples, PHASE } from '../samples.ts';
import { conditionNumber, extremeWaveforms, nominalWaveform } from '../waveforms.ts';

const REPEATS = 5;
const HOT: Temperature = { celsius: 50, toleranceC: 3 };
/** Hot comes last, so that no dew forms. */
const TEMPERATURES: readonly Temperature[] = [ROOM_TEMPERATURE, { celsius: -10, toleranceC: 3 }, HOT];

/** In A/m. At 50 °C they end at 6.0. */
const FIELDS = {
  mandatory: { usual: [1.5, 4.5, 7.5], hot: [1.5, 4.5, 6] },
  optional: { usual: [2.5, 3.5, 5.5, 6.5], hot: [2.5, 3.5, 5.5] },
  all: { usual: [1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5], hot: [1.5, 2.5, 3.5, 4.5, 5.5, 6] },
};
const NEEDS = [...HANDLING, ...FIELD_NEEDS, TESTER];
export const SHAPING_NEEDS: readonly Need[] = [...NEEDS, testerThatCan('shapes')];
const EVERYWHERE = 'at −10 °C, room temperature and 50 °C, where the field ends at 6.0 A/m';

function inEveryField(
  ics: ChipIcs,
  sample: string,
  fields: keyof typeof FIELDS,
  proceduresAt: (card: CardUnderTest, fieldAPerM: number, index: number) => CardProcedure[],
): Step[] {
  const cards = cardsOf(ics, sample);
  return TEMPERATURES.flatMap((temperature) =>
    FIELDS[fields][temperature === HOT ? 'hot' : 'usual'].flatMap((field, index) => {
      const conditions = {
        sample,
        temperature,
        station: IN_ASSEMBLY,
        adjustment: levelledTo(field),
        phase: PHASE.measurement,
      };
      return cards
        .flatMap((card) => proceduresAt(card, field, index))
        .map((procedure) => ({ ...procedure, ...conditions }));
    }),
  );
}

export function operatingFieldSteps(ics: ChipIcs, sample: string): Step[] {
  return inEveryField(ics, sample, 'all', (card, field) =>
    ratePairsOf(card.rates).map((rates) => {
      const [modulation, baseModulation] = [nominalWaveform(card.type, rates.pcd), nominalWaveform(card.type, 106)];
      return transactions(card, {
        name: formatValue(field, 'A/m'),
        rates,
        modulation,
        baseModulation,
        repeats: REPEATS,
      });
    }),
  );
}

function stabilitySteps(ics: ChipIcs, sample: string): Step[] {
  return inEveryField(ics, sample, 'mandatory', (card, field, index) =>
    ratePairsOf(card.rates).flatMap((rates) =>
      extremeWaveforms(card.type, rates.pcd).map((modulation, shape) => {
        const name = `condition ${conditionNumber(modulation, index, shape)}, ${formatValue(field, 'A/m')}`;
        return transactions(card, {
          name,
          rates,
          modulation,
          baseModulation: nominalWaveform(card.type, 106),
          repeats: REPEATS,
        });
      }),
    ),
  );
}

function loadModulationSteps(ics: ChipIcs, sample: string): Step[] {
  const at = (card: CardUnderTest, field: number): CardProcedure[] => [loadModulation(card, field, 2001)];
  const optional = inEveryField(ics, sample, 'optional', at).map((step) => ({
    ...step,
    phase: PHASE.afterFailure,
    onlyAfterFailure: true,
  }));
  return [...inEveryField(ics, sample, 'mandatory', at), ...optional];
}

export function resonanceSteps(ics: ChipIcs, sample: string): Step[] {
  const range = resonanceRangeOf(ics);
  return range ? [{ ...resonance(...range), ...AT_ROOM_TEMPERATURE, sample, station: ON_THE_COIL }] : [];
}

const CURVE_FIELDS = Array.from({ length: 25 }, (_, index) => 1.5 + index / 4);
const AMPLITUDE_CHART: Chart = {
  title: 'The weaker sideband against 30/H^1.2 mV',
  x: { quantity: LEVELLED_FIELD.name, label: 'Field strength', unit: 'A/m' },
  y: { quantities: ['picc.lmaUpper', 'picc.lmaLower'], label: 'Amplitude', unit: 'V peak' },
  curve: { name: '30/H^1.2', style: 'limit', x: CURVE_FIELDS, y: CURVE_FIELDS.map((field) => 0.03 / field ** 1.2) },
};

export const LAYER_2: readonly ChipCase[] = [
  {
    ...clause('L.4.1', 'Load modulation amplitude'),
    description: `Both sidebands of the answer to a request must reach 30/H^1.2 mV peak at 1.5, 4.5 and 7.5 A/m, ${EVERYWHERE}. After a failure, the field strengths between those are added.`,
    basis: 'standard',
    chart: AMPLITUDE_CHART,
    needs: NEEDS,
    faults: ['weak-modulation', 'weak-modulation-when-hot', 'needs-strong-field'],
    steps: (ics) => onThreeSamples(ics, (sample) => loadModulationSteps(ics, sample)),
  },
  {
    ...clause('L.4.2', 'Operating field strength'),
    description: `Activation and TEST_COMMAND_SEQUENCE1 must succeed five times out of five at each declared bit rate, from 1.5 to 7.5 A/m in steps of 1 A/m, ${EVERYWHERE}. The waveforms are those of Tables L.4 to L.7, and each is measured before use.`,
    basis: 'standard',
    needs: SHAPING_NEEDS,
    faults: ['needs-strong-field', 'deaf-when-cold'],
    steps: (ics) => onThreeSamples(ics, (sample) => operatingFieldSteps(ics, sample)),
  },
  {
    ...clause('L.4.3', 'Communication stability'),
    description: `Activation and TEST_COMMAND_SEQUENCE1 must succeed five times out of five at each declared bit rate, under every condition of Tables L.9 to L.14, ${EVERYWHERE}. Each waveform is measured before use.`,
    basis: 'standard',
    needs: SHAPING_NEEDS,
    faults: ['needs-deep-modulation'],
    steps: (ics) => onThreeSamples(ics, (sample) => stabilitySteps(ics, sample)),
  },
  {
    ...clause('L.4.4', 'Resonance frequency'),
    description:
      'The frequency at which the real part of the measuring coil’s impedance peaks must lie in the range that the ICS declares.',
    basis: 'standard',
    needs: [...HANDLING, { role: 'networkAnalyser' }],
    faults: ['detuned'],
    notApplicable: (ics) =>
      resonanceRangeOf(ics) ? undefined : 'The ICS declares no range for the resonance frequency.',
    steps: (ics) => onThreeSamples(ics, (sample) => resonanceSteps(ics, sample)),
  },
];
