// What a reader may send by ISO/IEC 14443-2:2016, with a card of class 1. Where that edition is not known to differ, the
// limits of 2001 stand, under their own name. Its t5 and t6 are measured as t2 and t3.
import { periods } from '../../core/iso14443/constants.ts';
import type { Limit } from '../../core/judging/limit.ts';
import { citing, overriding, type Row } from './cite.ts';
import { TR2_BY_PROTOCOL_TYPE } from './epassport.ts';
import { ISO_14443_2001_LIMITS } from './iso14443-2001.ts';
import { ISO_14443_2_2016, ISO_14443_3_2011 } from './standards.ts';

const part2 = citing('2016', ISO_14443_2_2016);
const BASE = { bitRate: 106 };

/** 10 % of the swing, less as the edge's own time nears its limit of `most` carrier periods. */
const excessOf = (time: string, most: number) => ({ of: time, times: -0.1 / (2 * periods(most)), plus: 0.1 }) as const;

const fastRise = (bitRate: number, t6Max: number): Row[] => [
  ['pcd.t3', { max: periods(t6Max) }, { bitRate }],
  ['pcd.overshoot', { max: { ...excessOf('t3', t6Max), scaledBy: 'depth' } }, { bitRate }],
];

const typeBEdges = (bitRate: number, most: number, skew: number): Row[] => [
  ['pcd.tf', { max: periods(most) }, { bitRate }],
  ['pcd.tr', { max: periods(most) }, { bitRate }],
  ['pcd.hf', { max: excessOf('edgeTime', most) }, { bitRate }],
  ['pcd.hr', { max: excessOf('edgeTime', most) }, { bitRate }],
  ['pcd.edgeSkew', { min: -periods(skew), max: periods(skew) }, { type: 'B', bitRate }],
];

const t5From = (plus: number): Row[1] => ({ min: { of: 't1', times: 0.5, plus: periods(plus) }, max: { of: 't1' } });

export const ISO_14443_2016_LIMITS: readonly Limit[] = overriding(ISO_14443_2001_LIMITS, [
  ...part2('8.1.2', 'confirmed', [
    ['pcd.t1', { min: periods(28), max: periods(40.5) }, BASE],
    ['pcd.t2', { min: periods(7), max: { of: 't1' } }, { ...BASE, t1: { above: periods(34) } }],
    ['pcd.t2', { min: periods(10), max: { of: 't1' } }, BASE],
    ['pcd.t3', { min: { of: 't4', times: 1.5 }, max: periods(16) }, BASE],
    ['pcd.t4', { max: periods(6) }, BASE],
    ['pcd.t1', { min: periods(16.5), max: periods(20) }, { bitRate: 212 }],
    ['pcd.t1', { min: periods(8), max: periods(10) }, { bitRate: 424 }],
    ['pcd.t1', { min: periods(4), max: periods(5) }, { bitRate: 848 }],
    ['pcd.t2', t5From(4), { bitRate: 212 }],
    ['pcd.t2', t5From(1), { bitRate: 424 }],
    ['pcd.a', { max: 0.18 }, { bitRate: 212 }],
    ['pcd.a', { max: 0.38 }, { bitRate: 424 }],
    ['pcd.a', { min: 0.22, max: 0.58 }, { bitRate: 848 }],
  ]),
  ...part2('8.1.2', 'recalled', [
    ['pcd.edgeSkew', { min: periods(-24.5), max: periods(7), exclusive: 'both' }, { type: 'A' }],
    ['pcd.t2', t5From(0), { bitRate: 848 }],
    ...fastRise(212, 11),
    ...fastRise(424, 9),
    ...fastRise(848, 5.5),
  ]),
  ...part2('9.1.2', 'recalled', [
    ['pcd.m', { min: 0.08, max: 0.14 }],
    ...typeBEdges(106, 16, 8),
    ...typeBEdges(212, 14, 6),
    ...typeBEdges(424, 11, 4.5),
    ...typeBEdges(848, 8, 3),
  ]),
  ...part2('8.2.2 and 9.2.2', 'recalled', [
    ['picc.lmaUpper', { min: { of: 'H^-0.5', times: 0.022 } }],
    ['picc.lmaLower', { min: { of: 'H^-0.5', times: 0.022 } }],
  ]),
  ...citing('2011', ISO_14443_3_2011)('7.1', 'recalled', [
    ['pcd.bitBoundary', { max: 8 / 128 }, BASE],
    ['pcd.egt', { min: 0, max: 5.875 }],
    ['picc.egt', { min: 0, max: 2 }],
  ]),
  ...TR2_BY_PROTOCOL_TYPE,
]);
