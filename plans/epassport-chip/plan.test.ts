import { describe, expect, test } from 'vitest';
import { apdusOf, nameFrames } from '../../core/iso14443/naming.ts';
import { outlineOf } from '../../core/plan/outline.ts';
import { cardBench } from '../../drivers/sim/card/card-bench.ts';
import { SOUND_CARD } from '../../drivers/sim/card/card-model.ts';
import { parseIcs } from '../../main/campaign/create.ts';
import { exampleIcs } from '../../testing/campaigns.ts';
import { performCase } from '../../testing/steps.ts';
import { epassportChip as plan } from './plan.ts';

const ics = (declarations) => exampleIcs(plan.id, declarations);
const { antenna, mrzs } = ics().declarations;
const first = (_, index) => index === 0;
const ofFirstSample = ({ sample }) => sample === 'P-1';
const stepsOf = (given, id) => outlineOf(plan, parseIcs(plan, given), [id]).steps;

function perform(caseId, { declarations, model, keep, given = ics(declarations), rig = (players) => players } = {}) {
  return performCase(given, caseId, (design) => rig(cardBench(design, { ...SOUND_CARD, ...model })), keep);
}

describe('the ICS', () => {
  test.for([
    [{ mrzs: mrzs.slice(0, 2) }, /Give the MRZ of P-3/],
    [{ mrzs: [...mrzs, { ...mrzs[0], sample: 'P-9' }] }, /No sample has this serial number/],
    [{ mrzs: [{ mrz: mrzs[0].mrz.replace('900101', '900102') }] }, /check digit of the date of birth/],
    [{ accessControl: ['plain', 'bac'] }, /either plaintext/],
    [{ accessControl: ['bac', 'eac'] }, /commands.eac/],
    [{ bitRates: { toCard: [106], fromCard: [106, 424] } }, /424 kbit\/s are mandatory/],
    [{ antenna: { ...antenna, resonanceMaxMHz: undefined } }, /both ends/],
    [{ commands: { wtx: '00 88 00 00 08 01 02' } }, /no command APDU/],
    [{ laboratory: { countryCertificates: 'MIIB' } }, /no certificate in PEM/],
  ])('is refused: %j', ([declarations, message]) => {
    expect(() => parseIcs(plan, ics(declarations))).toThrow(message);
    expect(() => parseIcs(plan, ics(declarations))).not.toThrow(/X0000000/);
  });

  test('decides which cases apply', () => {
    const given = parseIcs(plan, ics({ antenna: { location: '-', dimensions: '-' }, commands: {} }));
    const out = plan.cases.filter((each) => each.notApplicable?.(given)).map(({ id }) => id);
    expect(plan.cases).toHaveLength(33);
    expect(out.join(' ')).toBe(
      'L.3.1 L.4.4 L.5.2.2 L.5.4 L.5.5 L.5.6 L.5.7 L.5.8 L.6.3.1 L.6.3.2 L.6.3.3 L.6.3.4 L.6.4.5',
    );
  });

  test('gives 20 zones to an ID-1 card and a mesh to a booklet', () => {
    expect(stepsOf(ics({ document: { lengthMm: 86, widthMm: 54 } }), 'L.3.2')[1].label).toBe('+6 kV on 20 zones');
    expect(stepsOf(ics(), 'L.3.2')[2].label).toBe('−6 kV on 117 points');
  });

  test('keeps the field at 6.0 A/m or less at 50 °C', () => {
    const hot = ['L.4.1', 'L.4.2', 'L.4.3']
      .flatMap((id) => stepsOf(ics(), id))
      .filter(({ temperatureC }) => temperatureC === 50);
    expect(Math.max(...hot.map(({ label }) => Number(/([\d.]+) A\/m/.exec(label)[1])))).toBe(6);
  });

  test.for([
    ['L.5.3', 'inconclusive'],
    ['L.6.4.4', 'pass'],
  ])('with two samples makes %s %s', async ([caseId, verdict]) => {
    const given = { ...ics({ mrzs: [{ mrz: mrzs[0].mrz }] }), samples: [{ id: 'a' }, { id: 'b' }] };
    expect((await perform(caseId, { given })).verdict).toBe(verdict);
  });
});

describe('TEST_COMMAND_SEQUENCE1', () => {
  const SELECT = '00A4040C07A0000002471001';
  const BAC = [SELECT, '0084000008', '0082000028.{80}28'];
  const READ = '0CB082000D9701808E08.{16}00';
  test.for([
    [['plain'], [], [SELECT, '00B0820080']],
    [['bac'], [], [...BAC, READ]],
    [['plain'], ['active'], [SELECT, '0088000008F173589974BF40C600']],
    [['bac', 'pace'], ['active'], [...BAC, '0C88000020871101.{32}9701008E08.{16}00', READ]],
    [['bac', 'eac'], [], [...BAC, READ, '0C2281B6.*']],
    [
      ['pace'],
      [],
      ['00A4020C02011C', '00B0.*', '00B0.*', '0022C1A4.*', '1086.*', '1086.*', '1086.*', '0086.*', '0CA4040C.*', READ],
    ],
  ])('for %s and %s', async ([accessControl, active, commands]) => {
    const eac = accessControl.includes('eac') ? ['00 22 81 B6 03 83 01 41'] : [];
    const declarations = { accessControl, authentication: ['passive', ...active], commands: { eac } };
    const { verdict, evidence } = await perform('L.4.2', { declarations, keep: first });
    expect(verdict).toBe('pass');
    const sent = apdusOf(nameFrames(evidence['Run 5'].frames)).map(({ command }) => command);
    expect(sent.join(' ')).toMatch(new RegExp(`^${commands.join(' ')}$`));
  });

  test('with a wrong MRZ decides nothing', async () => {
    const { verdict, reason } = await perform('L.4.2', { model: { 'other-mrz': true }, keep: first });
    expect([verdict, reason]).toEqual([
      'inconclusive',
      expect.stringMatching(/refused BAC with status 6300. Check that the MRZ/),
    ]);
  });
});

test.for(plan.cases.map(({ id }) => id).filter((id) => /^L\.[56]/.test(id) && id !== 'L.6.3.2'))(
  'a chip of both types with a fixed, double UID passes %s',
  async (caseId) => {
    const declarations = {
      types: ['A', 'B'],
      identifier: 'fixed',
      bitRates: { toCard: [106, 424], fromCard: [106, 424], sameBothWays: true },
    };
    const { verdict, reason } = await perform(caseId, { declarations, keep: ofFirstSample });
    expect([verdict, reason]).toEqual(['pass', undefined]);
  },
);

test('a frugal chip passes too: no CID, no time slots, frames of 16 bytes, and many requests for more time', async () => {
  const model = { protocol: { fsci: 0, fwi: 4, sfgi: 3, cidSupported: false }, hasTimeSlots: false, extensions: 3 };
  const outcomes = [];
  for (const { id } of plan.cases.filter(({ id }) => id.startsWith('L.6'))) {
    const keep = ({ label }) => !/(8|16) slots/.test(label);
    outcomes.push(
      ...(
        await perform(id, {
          declarations: { types: ['A', 'B'], commands: { wtx: '00 88 00 00 08 0102030405060708 00' } },
          model,
          keep,
        })
      ).outcomes,
    );
  }
  expect(outcomes.filter(({ verdict }) => verdict !== 'pass').map(({ reason }) => reason)).toEqual([
    'The card does not use time slots.',
  ]);
});

test('a Type B chip passes the RF tests at its extremes', async () => {
  const keep = ({ sample, label, temperature }) =>
    sample === 'P-1' && temperature.celsius === 50 && label.endsWith(' 6 A/m');
  for (const caseId of ['L.4.1', 'L.4.3'])
    expect((await perform(caseId, { declarations: { types: ['B'] }, keep })).verdict).toBe('pass');
});

describe('load modulation', () => {
  test.for([
    [{}, ['not-applicable']],
    [{ sidebandLossPerKelvin: 0.014 }, ['pass', 'fail']],
  ])('has its optional field strengths measured only after a failure: %j', async ([model, verdicts]) => {
    const { outcomes } = await perform('L.4.1', { model, keep: ofFirstSample });
    expect([outcomes.length, ...new Set(outcomes.slice(9).map(({ verdict }) => verdict))]).toEqual([20, ...verdicts]);
  });

  // At 1.5 A/m the model gives 0.694 of its figure, and the limit is 18.44 mV.
  test.for([
    [0.027, 'pass'],
    [0.026, 'fail'],
  ])('of %s V at 1 A/m is a %s', async ([sidebandVolts, verdict]) => {
    expect((await perform('L.4.1', { model: { sidebandVolts }, keep: first })).verdict).toBe(verdict);
  });
});

describe('the field', () => {
  function withGain(gain, asked = []) {
    return (players) => {
      const { device } = players.fieldGenerator;
      const setLevel = (nominal) => device.setLevel(gain(asked[asked.push(nominal) - 1]));
      return { ...players, fieldGenerator: { device: { ...device, setLevel } } };
    };
  }

  test('is levelled through an amplifier that compresses', async () => {
    const { verdict, measurements } = await perform('L.4.1', {
      keep: first,
      rig: withGain((nominal) => nominal ** 0.8),
    });
    expect(verdict).toBe('pass');
    expect(measurements.find(({ name }) => name === 'assembly.field').mean).toBeCloseTo(1.5, 1.8);
  });

  test('is not driven up when the probe shows a tenth of it', async () => {
    const asked = [];
    const { verdict, reason } = await perform('L.4.1', {
      keep: first,
      rig: withGain((nominal) => nominal / 10, asked),
    });
    expect([verdict, reason, asked]).toEqual(['error', expect.stringMatching(/Check its probe/), [1.5]]);
  });
});

test.for([
  ['L.5.3', { fdtOffset: 0 }, 'pass'],
  ['L.5.3', { fdtOffset: 0.39e-6 }, 'pass'],
  ['L.5.3', { fdtOffset: 0.41e-6 }, 'fail'],
  ['L.5.2.1', { startUp: 9.99e-3 }, 'pass'],
  ['L.5.2.1', { startUp: 10.01e-3 }, 'fail'],
  ['L.5.5', { framing: { ...SOUND_CARD.framing, egtEtu: 2 } }, 'pass'],
  ['L.5.5', { framing: { ...SOUND_CARD.framing, egtEtu: 2.005 } }, 'fail'],
  ['L.5.7', { subcarrierOffEtu: 2 }, 'pass'],
  ['L.5.7', { subcarrierOffEtu: 2.01 }, 'fail'],
  // The least TR2 leaves 3 etu, 28.3 µs, after this card's subcarrier.
  ['L.5.8', { turnAround: 28e-6 }, 'pass'],
  ['L.5.8', { turnAround: 29e-6 }, 'fail'],
])('%s with %j is a %s', async ([caseId, model, verdict]) => {
  const declarations = { types: ['L.5.3', 'L.5.2.1'].includes(caseId) ? ['A'] : ['B'] };
  expect((await perform(caseId, { declarations, model, keep: ofFirstSample })).verdict).toBe(verdict);
});

test('a tester that waits too long proves nothing about the start-up time', async () => {
  const rig = (players) => {
    const exchange = (orders) =>
      players.cardTester.device.exchange(orders.map((order) => ({ ...order, delay: 2 * order.delay })));
    return { ...players, cardTester: { can: () => true, device: { exchange } } };
  };
  expect((await perform('L.5.2.1', { model: { startUp: 15e-3 }, rig })).verdict).toBe('inconclusive');
});

test('a tester that lacks a bit rate blocks those steps alone', async () => {
  const rig = (players) => ({
    ...players,
    cardTester: { ...players.cardTester, can: (ability) => !ability.includes('848') },
  });
  const { outcomes, reason } = await perform('L.6.2.4', { rig });
  expect(outcomes.map(({ verdict }) => verdict).join(' ')).toBe('pass pass pass blocked pass pass');
  expect(reason).toBe('The bench lacks: Card tester that can speak Type A at 848 kbit/s.');
});

test('a command that gets no request for more time leaves L.6.4.5 undecided', async () => {
  const open = (design) =>
    cardBench({ ...design, application: { ...design.application, slowCommand: undefined } }, SOUND_CARD);
  const { verdict, reason } = await performCase(ics({ commands: { wtx: '00B0810010' } }), 'L.6.4.5', open);
  expect([verdict, reason]).toEqual(['inconclusive', expect.stringMatching(/without asking for more time/)]);
});

describe('the function check', () => {
  test.for([
    [{ 'other-mrz': true }, 'inconclusive', /^The chip refused PACE with status 6300. Check that the MRZ/],
    [{ 'pulled-away': true }, 'error', /^The sample left the reader in the middle of the reading/],
  ])('with %j is no verdict against the sample, which is then not stressed', async ([model, verdict, reason]) => {
    const { outcomes } = await perform('L.3.3', { model, keep: ofFirstSample });
    expect(outcomes).toMatchObject([{ verdict, reason: expect.stringMatching(reason) }, { verdict: 'blocked' }]);
  });

  test('says that the chain was not checked', async () => {
    const { verdict, reason } = await perform('L.8.1.1', { declarations: { laboratory: {} }, keep: first });
    expect([verdict, reason]).toEqual([
      'pass',
      expect.stringMatching(/Chain: not checked against a country certificate/),
    ]);
  });

  test('says that the signer had expired when the chip was read', async () => {
    const { evidence } = await perform('L.8.1.1', { keep: first });
    const [step] = plan.cases.find(({ id }) => id === 'L.8.1.1').steps(parseIcs(plan, ics()));
    const { remark } = step.measure({ ...evidence, readAt: { ...evidence.readAt, text: '2050-06-01T00:00:00Z' } });
    expect(remark).toMatch(/out of date. The signer’s certificate expired on 2049-12-31/);
  });
});
