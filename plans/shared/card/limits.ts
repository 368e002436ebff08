// What the tests in this folder need beyond the limit sets. The tolerances of the bench are ours: the standards give none.

import type { Quantity } from '../../../core/analysis/quantities.ts';
import { periods } from '../../../core/iso14443/constants.ts';
import type { Limit } from '../../../core/judging/limit.ts';
import type { Unit } from '../../../core/units.ts';
import { ISO_14443_2_2001, ISO_14443_3_2001 } from '../../limit-sets/standards.ts';
import { type Bounds, limitsNamed, OURS, type Source, within, withinShare } from '../limit-on.ts';
import { CLASS_1_ZONE } from './antenna.ts';
import { LEVELLED_FIELD, WORKING_FIELD } from './field.ts';
import { stimulusName } from './reception.ts';
import { DISCHARGES, EXPOSURE } from './stresses.ts';
import { DELAY_KEPT, FRAMING_KEPT } from './timing-tests.ts';
import { FIRST_SLOT_SHARE } from './type-b-states.ts';

export const limitOn = limitsNamed('card');

function stimulus(quantities: readonly Quantity[], unit: Unit, bounds: Bounds): Limit[] {
  return quantities.map((quantity) => limitOn({ name: stimulusName(quantity), unit }, bounds, OURS));
}

export const RESIDUAL_TOLERANCE = 0.03;
export const EDGE_TOLERANCE = 0.1;

export const CARD_BENCH_LIMITS: readonly Limit[] = [
  limitOn(LEVELLED_FIELD, withinShare(0.01), OURS),
  limitOn(WORKING_FIELD, { min: 1.5, max: 7.5 }, { standard: ISO_14443_2_2001, clause: '6.2', status: 'confirmed' }),
  ...stimulus(['pcd.t1', 'pcd.t2', 'pcd.t3', 'pcd.t4'], 's', within(periods(1))),
  ...stimulus(['pcd.a'], 'fraction', within(RESIDUAL_TOLERANCE)),
  ...stimulus(['pcd.overshoot'], 'fraction', { max: 0.03 }),
  ...stimulus(['pcd.m'], 'fraction', within(0.005)),
  ...stimulus(['pcd.tf', 'pcd.tr'], 's', withinShare(EDGE_TOLERANCE)),
  ...stimulus(['pcd.hf', 'pcd.hr'], 'fraction', { max: 0.1 }),
  limitOn(DELAY_KEPT, within(1e-6), OURS),
  limitOn(FRAMING_KEPT, { max: 1 / 16 }, OURS),
  limitOn(DISCHARGES, within(0), OURS),
  limitOn(EXPOSURE, { min: { of: 'nominal' }, max: { of: 'nominal', times: 1.2 } }, OURS),
  // The thresholds of the test standard's statistics are not known to us. A draw that never varies is surely not random.
  limitOn(
    FIRST_SLOT_SHARE,
    { min: 0, max: 1, exclusive: 'both' },
    { standard: ISO_14443_3_2001, clause: '7.6', status: 'assumed' },
  ),
];

const CLASS_1: Source = { standard: 'ISO/IEC 14443-1:2008', clause: 'Class 1', status: 'confirmed' };
const antenna = (name: string): { name: string; unit: Unit } => ({ name: `antenna.${name}`, unit: 'mm' });

export const CLASS_1_LIMITS: readonly Limit[] = [
  limitOn(antenna('outerLength'), { max: CLASS_1_ZONE.outerLength }, CLASS_1),
  limitOn(antenna('outerWidth'), { max: CLASS_1_ZONE.outerWidth }, CLASS_1),
  limitOn(antenna('innerLength'), { min: CLASS_1_ZONE.innerLength }, CLASS_1),
  limitOn(antenna('innerWidth'), { min: CLASS_1_ZONE.innerWidth }, CLASS_1),
  limitOn(antenna('clearance'), { min: 0 }, { ...CLASS_1, status: 'recalled' }),
];
