import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expandedUncertainty } from './decision.ts';
import { judge } from './judge.ts';
import { worstVerdict } from './verdict.ts';

const limit = {
  id: 'v',
  quantity: 'v',
  unit: 'V',
  min: 2,
  max: 3,
  standard: 'Example',
  clause: '1',
  status: 'confirmed',
};
const measured = (instances, more = {}) => ({ name: 'v', label: 'Voltage', unit: 'V', instances, ...more });
const judged = (instance, changes = {}, policy = undefined) =>
  judge({ measurements: [measured([instance])] }, [{ ...limit, ...changes }], policy);

describe('simple acceptance', () => {
  test.each([
    [1.999999, 'fail'],
    [2, 'pass'],
    [3, 'pass'],
    [3.000001, 'fail'],
    [Number.NaN, 'inconclusive'],
    [Infinity, 'inconclusive'],
  ])('%f V is %s', (value, verdict) => {
    expect(judged({ value }).verdict).toBe(verdict);
  });

  test('an open bound excludes itself, and binary rounding does not move a value off a bound', () => {
    expect([2, 3].map((value) => judged({ value }, { exclusive: 'min' }).verdict)).toEqual(['fail', 'pass']);
    expect(judged({ value: 0.1 + 0.2 }, { min: 0, max: 0.3 }).verdict).toBe('pass');
  });

  test.each([
    ['a doubt', { value: 2.5, doubt: 'it is clipped' }, {}],
    ['too little resolution', { value: 2.95, resolution: 0.1 }, {}],
    ['a resolution that is no number', { value: 2.5, resolution: Number.NaN }, {}],
    ['an unknown limit', { value: 2.5 }, { status: 'unknown' }],
    ['no limit that fits', { value: 2.5 }, { when: { bitRate: 106 } }],
    ['a missing reference', { value: 2.5 }, { max: { of: 't1' } }],
  ])('%s never passes', (_, instance, changes) => expect(judged(instance, changes).verdict).toBe('inconclusive'));

  test('nothing measured, a problem of the evidence or a missed condition is no verdict on the sample', () => {
    const condition = measured([{ value: 9 }], { use: 'condition' });
    const verdicts = [
      { measurements: [] },
      { measurements: [measured([])] },
      { measurements: [measured([{ value: 2.5 }])], problems: ['Truncated.'] },
      { measurements: [measured([{ value: 9 }]), condition] },
    ].map((findings) => judge(findings, [limit]).verdict);
    expect(verdicts).toEqual(Array(4).fill('inconclusive'));
  });

  test('a measurement passes exactly when every instance is inside', () => {
    fc.assert(
      fc.property(fc.array(fc.integer({ min: 190, max: 310 }), { minLength: 1 }), (values) => {
        const { verdict } = judge({ measurements: [measured(values.map((value) => ({ value: value / 100 })))] }, [
          limit,
        ]);
        expect(verdict).toBe(values.every((value) => value >= 200 && value <= 300) ? 'pass' : 'fail');
      }),
    );
  });

  test('the limits of the other instances are recorded too', () => {
    const limits = [{ ...limit, id: 'fast', when: { bitRate: 848 }, status: 'recalled' }, limit];
    const instances = [{ value: 2.9 }, { value: 2.5, context: { bitRate: 848 } }];
    expect(judge({ measurements: [measured(instances)] }, limits).measurements[0]).toMatchObject({
      limit: { id: 'v' },
      otherLimitIds: ['fast'],
    });
  });

  test('no verdict at all, or one that is open, outranks a pass', () => {
    expect([[], ['pass', 'not-run'], ['pass', 'not-applicable'], ['error', 'fail']].map(worstVerdict)).toEqual([
      'not-run',
      'not-run',
      'pass',
      'fail',
    ]);
  });
});

describe('decision rules, with U = 0.1 V', () => {
  const source = { unit: 'V', source: 'Meter', value: 0.1, relative: false, distribution: 'expanded' };
  const under = (decisionRule, value, budget = [source]) => {
    const { verdict, measurements } = judged({ value }, {}, { decisionRule, budget });
    return measurements[0].conditional ? `${verdict}, conditional ${measurements[0].conditional}` : verdict;
  };

  test.each([
    [2.5, 'pass', 'pass', 'pass'],
    [2.9, 'pass', 'pass', 'pass'],
    [2.9001, 'pass', 'fail', 'inconclusive, conditional pass'],
    [3, 'pass', 'fail', 'inconclusive, conditional pass'],
    [3.0001, 'fail', 'fail', 'inconclusive, conditional fail'],
    [3.1, 'fail', 'fail', 'inconclusive, conditional fail'],
    [3.1001, 'fail', 'fail', 'fail'],
    [2.0999, 'pass', 'fail', 'inconclusive, conditional pass'],
    [1.8999, 'fail', 'fail', 'fail'],
  ])('%f V: simple %s, guarded %s, four-way %s', (value, ...verdicts) => {
    expect(['simple', 'guarded', 'four-way'].map((rule) => under(rule, value))).toEqual(verdicts);
  });

  test('a guard band without a budget for the quantity passes nothing', () => {
    const other = [{ ...source, quantity: 'another' }];
    expect([under('guarded', 2.5, other), under('four-way', 2.5, other), under('guarded', 4, other)]).toEqual([
      'inconclusive',
      'inconclusive',
      'fail',
    ]);
  });

  test('contributions add in quadrature, each by its distribution', () => {
    const budget = [
      { ...source, value: 0.03 * Math.sqrt(3), distribution: 'rectangular' },
      { ...source, value: 0.01, relative: true, distribution: 'standard' },
    ];
    expect(expandedUncertainty(budget, 4)).toBeCloseTo(0.1, 12);
  });
});
