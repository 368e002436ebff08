// The first editions of ISO/IEC 14443-2 and -3, with the amendments of 2005 for the higher bit rates.
// A lower bound of zero on what cannot be negative is left out, so that the margin is that to the upper bound.
import { CARRIER_HZ, etuOf, periods } from '../../core/iso14443/constants.ts';
import { subcarrierPeriods } from '../../core/iso14443/transmission.ts';
import type { Limit } from '../../core/judging/limit.ts';
import { citing, NONE, type Row } from './cite.ts';
import {
  AMD_7,
  ISO_14443_2_2001,
  ISO_14443_2_AMD_1,
  ISO_14443_3_2001,
  ISO_14443_3_2011,
  ISO_14443_3_AMD_1,
} from './standards.ts';

const part2 = citing('2001', ISO_14443_2_2001);
const part3 = citing('2001', ISO_14443_3_2001);
const part2Amended = citing('2005', ISO_14443_2_AMD_1);
const part3Amended = citing('2005', ISO_14443_3_AMD_1);

const BASE = { bitRate: 106 };
const FASTER = { bitRate: [212, 424, 848] };
const ON_THE_GRID = { min: { of: 'nominal' }, max: { of: 'nominal', plus: 0.4e-6 } };

const fastPause = (bitRate: number, t1Min: number, t1Max: number, t2Min: number, t3Max: number): Row[] => [
  ['pcd.t1', { min: periods(t1Min), max: periods(t1Max) }, { bitRate }],
  ['pcd.t2', { min: periods(t2Min), max: { of: 't1' } }, { bitRate }],
  ['pcd.t3', { max: periods(t3Max) }, { bitRate }],
];

/** The bounds are in carrier periods. */
const fastBoundaries = (bitRate: number, falling: number, rising: number): Row[] =>
  Object.entries({ falling, rising }).map(([edge, most]) => [
    'pcd.bitBoundary',
    { max: (most * bitRate) / (128 * 106) },
    { bitRate, edge },
  ]);

export const ISO_14443_2001_LIMITS: readonly Limit[] = [
  ...part2('6.1', 'confirmed', [['pcd.carrier', { min: CARRIER_HZ - 7e3, max: CARRIER_HZ + 7e3 }]]),
  ...part2('6.2', 'confirmed', [['pcd.field', { min: 1.5, max: 7.5 }]]),
  ...part2('8.1.2', 'confirmed', [
    ['pcd.t1', { min: 2e-6, max: 3e-6 }, BASE],
    ['pcd.t2', { min: 0.5e-6, max: { of: 't1' } }, { ...BASE, t1: { above: 2.5e-6 } }],
    ['pcd.t2', { min: 0.7e-6, max: { of: 't1' } }, BASE],
    ['pcd.t3', { max: 1.5e-6 }, BASE],
    ['pcd.t4', { max: 0.4e-6 }, BASE],
    ['pcd.a', { max: 0.05, exclusive: 'max' }, BASE],
    ['pcd.overshoot', { max: 0.1 }, BASE],
    ['pcd.undershoot', { max: 0.1 }, BASE],
    ['pcd.rebound', { max: 0.5e-6 }, BASE],
  ]),
  ...part2Amended('8.1.2', 'recalled', [
    ...fastPause(212, 15, 20, 8, 12),
    ...fastPause(424, 8, 10, 4, 10),
    ...fastPause(848, 4, 5, 2, 8),
    ['pcd.a', { max: 0.6 }, FASTER],
    ['pcd.overshoot', { max: { of: 'depth', times: 0.1 } }, FASTER],
  ]),
  ...part2('9.1.2', 'confirmed', [
    ['pcd.m', { min: 0.08, max: 0.14 }, BASE],
    ['pcd.tf', { max: 2e-6 }, BASE],
    ['pcd.tr', { max: 2e-6 }, BASE],
    ['pcd.hf', { max: 0.1 }, BASE],
    ['pcd.hr', { max: 0.1 }, BASE],
    ['pcd.reversals', NONE],
  ]),
  ...part2Amended('9.1.2', 'unknown', [
    ['pcd.tf', {}, { bitRate: 212 }],
    ['pcd.tr', {}, { bitRate: 212 }],
  ]),
  ...part2Amended('9.1.2', 'recalled', [
    ['pcd.m', { min: 0.08, max: 0.14 }, FASTER],
    ['pcd.tf', { max: 0.8e-6 }, { bitRate: [424, 848] }],
    ['pcd.tr', { max: 0.8e-6 }, { bitRate: [424, 848] }],
    ['pcd.hf', { max: 0.1 }, FASTER],
    ['pcd.hr', { max: 0.1 }, FASTER],
  ]),
  ...part2('8.2.2 and 9.2.2', 'confirmed', [
    ['picc.lmaUpper', { min: { of: 'H^-1.2', times: 0.03 } }],
    ['picc.lmaLower', { min: { of: 'H^-1.2', times: 0.03 } }],
  ]),

  // The text of 2001 gives the grid and no tolerance.
  ...citing('2001', `${ISO_14443_3_2001}, 6.1.2, with ${AMD_7}`)('Table M.10', 'confirmed', [
    ['picc.fdt', ON_THE_GRID, { ...BASE, readerRate: 106 }],
  ]),
  ...part3Amended('6.1.2', 'recalled', [
    ['picc.fdt', ON_THE_GRID, BASE],
    ['picc.fdt', { min: periods(1116) }, FASTER],
  ]),
  ...part3('6.1.3', 'confirmed', [['pcd.fdt', { min: periods(1172) }]]),
  ...part3('6.1.4', 'confirmed', [['pcd.requestGuard', { min: periods(7000) }]]),
  ...part3('7.1.1', 'confirmed', [
    ['pcd.bitBoundary', { max: 0.125 }, BASE],
    ['picc.bitBoundary', { max: 0.125 }],
  ]),
  ...citing('2011', ISO_14443_3_2011)('7.1.1', 'recalled', [
    ...fastBoundaries(212, 1, 4),
    ...fastBoundaries(424, 1, 2),
    ...fastBoundaries(848, 1, 1),
  ]),
  ...part3('7.1.2', 'confirmed', [
    ['pcd.egt', { min: 0, max: 57e-6 / etuOf(106) }, BASE],
    ['picc.egt', { min: 0, max: 19e-6 / etuOf(106) }, BASE],
  ]),
  ...part3Amended('7.1.2', 'recalled', [
    ['pcd.egt', { min: 0, max: 6 }, FASTER],
    ['picc.egt', { min: 0, max: 2 }, FASTER],
  ]),
  ...(['pcd', 'picc'] as const).flatMap((sender) => [
    ...part3('7.1.4', 'confirmed', [
      [`${sender}.sofLow`, { min: 10, max: 11 }],
      [`${sender}.sofHigh`, { min: 2, max: 3 }],
    ]),
    ...part3('7.1.5', 'confirmed', [[`${sender}.eof`, { min: 10, max: 11 }]]),
    ...citing('2001', 'ISO/IEC 14443-3 and -4')('frame formats and sequences', 'confirmed', [
      [`${sender}.violations`, NONE],
    ]),
  ]),
  ...part3('7.1.6', 'confirmed', [
    ['picc.tr0', { min: { of: 'least' }, max: subcarrierPeriods(256), exclusive: 'min' }, { frame: 'ATQB' }],
    ['picc.tr0', { min: { of: 'least' }, max: { of: 'fwt' }, exclusive: 'min' }],
    ['picc.tr1', { min: { of: 'least' }, max: subcarrierPeriods(200), exclusive: 'min' }],
  ]),
  ...part3('7.1.7', 'confirmed', [
    ['picc.subcarrierOff', { max: 2 }],
    ['pcd.tr2', { min: { of: 'etu', times: 10, plus: subcarrierPeriods(32) } }],
  ]),
];
