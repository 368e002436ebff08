import type { CardType } from '../../../core/iso14443/constants.ts';
import type { Step, TestCase } from '../../../core/plan/plan.ts';
import { AMD_7, ICAO_PART_4 } from '../../limit-sets/standards.ts';
import { waveformAt } from '../../shared/reader/waveforms.ts';
import { loadedInPlace, tunedTo } from '../../shared/reference-picc.ts';
import type { ReaderDeclarations, ReaderIcs } from '../ics.ts';
import { LOAD_VOLTS } from '../limits.ts';
import { everyPoint } from '../positions.ts';

const RESONANCE_HZ = 16.5e6;
function stepsFor(type: CardType, ics: ReaderIcs): Step[] {
  const conditions = { setup: tunedTo(RESONANCE_HZ), adjustment: loadedInPlace(LOAD_VOLTS) };
  const procedures = ics.declarations.bitRates.toSorted((a, b) => a - b).map((bitRate) => waveformAt(type, bitRate));
  return everyPoint(ics).flatMap((point) => procedures.map((procedure) => ({ ...procedure, ...conditions, ...point })));
}

const NEEDS = [
  { role: 'chamber' },
  { role: 'referencePicc' },
  { role: 'positioner' },
  { role: 'hostLink' },
  { role: 'scope' },
] as const;
const LOADED =
  'At every position and declared bit rate, the field is loaded by a Reference PICC tuned to 16.5 MHz and set to 6.0 V.';

export const typeAWaveform: TestCase<ReaderDeclarations> = {
  id: 'M.4.3.1',
  title: 'Modulation index and waveform, Type A',
  description: `${LOADED} The envelope of every recorded pause must keep the times, depth and overshoot of ISO/IEC 14443-2.`,
  clauses: [`${AMD_7}, M.4.3.1`, `${ICAO_PART_4}, 3.3.1`],
  basis: 'standard',
  needs: NEEDS,
  faults: ['long-pause', 'ringing', 'slow-edges'],
  steps: (ics) => stepsFor('A', ics),
};

export const typeBWaveform: TestCase<ReaderDeclarations> = {
  id: 'M.4.3.2',
  title: 'Modulation index and waveform, Type B',
  description: `${LOADED} The modulation index must be 10 % to 14 %. Edges must be monotonic, take at most 0.8 µs, and overshoot by at most a tenth of their height.`,
  clauses: [`${AMD_7}, M.4.3.2`, `${ICAO_PART_4}, 3.3.2`],
  basis: 'standard',
  needs: NEEDS,
  faults: ['shallow-b-modulation', 'ringing', 'slow-edges'],
  steps: (ics) => stepsFor('B', ics),
};
