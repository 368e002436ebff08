import { type Fixture, fieldUnder, type Position } from '../../../core/fixture/fixture.ts';
import { type Loop, meanField } from '../coil.ts';
import type { Faults } from '../fault.ts';
import { PICK_UP_COIL } from '../reference-picc.ts';

/** One loop under each field of the plate. */
export interface AntennaModel {
  /** Field at the centre of the plate, at room temperature, in A/m rms. */
  centreField: number;
  depthMm: number;
  /** The current falls as copper and driver warm up. */
  currentPerKelvin: number;
  /** Share of the field that eddy currents in a metal part take from the first field's front left corner. */
  cornerLoss: number;
}

export const SOUND_ANTENNA: AntennaModel = { centreField: 4.6, depthMm: 14, currentPerKelvin: -0.002, cornerLoss: 0 };

export const ANTENNA_FAULTS: Faults<AntennaModel> = {
  'weak-corner': {
    description: 'A metal part under the front left corner damps the field',
    changes: { cornerLoss: 0.68 },
  },
  'weak-field': { description: 'Too little antenna current', changes: { centreField: 1.7 } },
  'short-reach': { description: 'The field falls off too soon above the plate', changes: { centreField: 3.2 } },
  'strong-field': { description: 'Too much antenna current', changes: { centreField: 7.6 } },
  'weak-when-hot': {
    description: 'The driver loses current as it warms up',
    changes: { centreField: 3.4, currentPerKelvin: -0.017 },
  },
};

const LOOP_OVERHANG_MM = 10;
const METAL_REACH_MM = 28;

/** The field that a Reference PICC sees at a position, in A/m rms. */
export function fieldAt(
  model: AntennaModel,
  fixture: Fixture,
  position: Position,
  celsius: number,
  pickUp: Loop = PICK_UP_COIL,
): number {
  const field = fieldUnder(fixture, position);
  const loop: Loop = { widthMm: field.widthMm + LOOP_OVERHANG_MM, lengthMm: field.lengthMm + LOOP_OVERHANG_MM };
  const xMm = position.xMm - field.centreXMm;
  const current = model.centreField / meanField(loop, PICK_UP_COIL, { xMm: 0, yMm: 0, zMm: model.depthMm });
  const free = current * meanField(loop, pickUp, { xMm, yMm: position.yMm, zMm: model.depthMm + position.zMm });

  const fromMetalMm = Math.hypot(xMm + field.widthMm / 4, position.yMm + field.lengthMm / 5);
  const loss = field === fixture.fields[0] ? model.cornerLoss * Math.exp(-((fromMetalMm / METAL_REACH_MM) ** 2)) : 0;
  return free * (1 - loss) * (1 + model.currentPerKelvin * (celsius - 23));
}
