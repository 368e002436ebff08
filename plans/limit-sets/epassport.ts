// What ISO/IEC 10373-6:2001/Amd 7 asks of an ePassport reader beyond the base standard.
import { subcarrierPeriods } from '../../core/iso14443/transmission.ts';
import type { Limit } from '../../core/judging/limit.ts';
import { citing, overriding, type Row } from './cite.ts';
import { ISO_14443_2001_LIMITS } from './iso14443-2001.ts';
import { AMD_7 } from './standards.ts';

const annexM = citing('epassport', AMD_7);

/** By b3 and b2 of the card's Protocol_Type. */
export const TR2_BY_PROTOCOL_TYPE: Limit[] = annexM(
  'Table M.21',
  'confirmed',
  [32, 128, 256, 512].map(
    (count, tr2Code): Row => [
      'pcd.tr2',
      { min: { of: 'etu', times: 10, plus: subcarrierPeriods(count) } },
      { tr2Code },
    ],
  ),
);

export const EPASSPORT_LIMITS: readonly Limit[] = overriding(ISO_14443_2001_LIMITS, [
  ...annexM('M.4.1', 'confirmed', [['pcd.field', { min: 2, max: 7 }]]),
  ...annexM('Table M.7', 'confirmed', [
    ['pcd.m', { min: 0.1, max: 0.14 }],
    ['pcd.tf', { max: 0.8e-6 }],
    ['pcd.tr', { max: 0.8e-6 }],
    ['pcd.hf', { max: 0.1 }],
    ['pcd.hr', { max: 0.1 }],
  ]),
  ...annexM('Table M.16', 'confirmed', [['pcd.egt', { min: 1, max: 6 }]]),
  ...TR2_BY_PROTOCOL_TYPE,
]);
