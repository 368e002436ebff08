import { describe, expect, test } from 'vitest';
import { evaluateStep } from '../../core/plan/evaluate.ts';
import { stepsOf } from '../../core/plan/schedule.ts';
import { lackingUncertainty } from '../../core/records/obstacles.ts';
import { contactCardBench } from '../../drivers/sim/contact/card-bench.ts';
import { CONTACT_CARD_FAULTS, SOUND_CONTACT_CARD } from '../../drivers/sim/contact/card-model.ts';
import { parseIcs } from '../../main/campaign/create.ts';
import { exampleIcs, runSimulated } from '../../testing/campaigns.ts';
import { performCase } from '../../testing/steps.ts';
import { contactCard } from './plan.ts';

const icsWith = (declarations) => exampleIcs('contact-card', declarations);
const first = (_, index) => index === 0;
const firstCorner = ({ key }, index) => key !== 'capacitance' && index < 2;

function run(caseId, changes, { declarations, design, keep, wrap = (players) => players } = {}) {
  const open = (device) => wrap(contactCardBench({ ...device, ...design }, { ...SOUND_CONTACT_CARD, ...changes }));
  return performCase(icsWith(declarations), caseId, open, keep);
}

test('has the 27 cases of clauses 5 to 7 and A.1', () => {
  expect(contactCard.cases.map(({ id }) => id).join(' ')).toBe(
    '5.1 5.2 5.3 5.4 6.1 6.2 6.3 6.4 6.5 7.1.1 7.1.2 7.1.3 7.2.1 7.2.2 7.2.3 7.3.1 7.3.2 7.3.3 7.3.4 7.3.5 7.3.6 7.3.7 7.3.8 7.3.9 7.3.10 7.3.11 A.1',
  );
});

test.each([
  ['5.3', 'surfaceOhms', 0.47, 0.53],
  ['5.4', 'heightMm', 0.04, 0.06],
  ['5.4', 'heightMm', -0.09, -0.11],
  ['5.2', 'esdDestroysVolts', 2001, 2000],
  ['6.1', 'iccStoppedAmperes', 0.49e-3, 0.51e-3, first],
  ['6.2', 'outputOhms', 490, 500, firstCorner],
  ['6.2', 'outputEdgeSeconds', 0.95e-6, 1.05e-6, firstCorner],
  ['7.1.1', 'atrDelayClocks', 400, 399, first],
  ['7.1.1', 'atrDelayClocks', 40_000, 40_001, first],
  ['7.2.2', 'repeatEtu', 12.81, 12.79, first],
  ['7.3.3', 'patience', 1, 0.999],
  ['7.3.5', 'blockGuardEtu', 22, 21.99],
])('%s passes %s = %d, and fails %d', async (caseId, parameter, good, bad, keep) => {
  const verdicts = [
    await run(caseId, { [parameter]: good }, { keep }),
    await run(caseId, { [parameter]: bad }, { keep }),
  ];
  expect(verdicts.map(({ verdict }) => verdict)).toEqual(['pass', 'fail']);
});

test('the electrical limits are marked as recalled', async () => {
  const { measurements } = await run('6.1', {}, { keep: first });
  const statusOf = (name) => measurements.find((each) => each.name === name).limit.status;
  expect(['vcc.current', 'vcc.spikeCharge', 'card.atrDelay'].map(statusOf)).toEqual([
    'recalled',
    'recalled',
    'confirmed',
  ]);
});

describe.each(['7.2.1', '7.3.1'])('%s', (caseId) => {
  test('ends with a clear result for a mute card, and for one that asks for time without end', async () => {
    expect(await run(caseId, { mute: true })).toMatchObject({
      verdict: 'fail',
      reason: expect.stringMatching(/expected ATR, but received nothing within 80 ms/),
    });
    expect(await run(caseId, CONTACT_CARD_FAULTS['endless-waiting'].changes, { keep: first })).toMatchObject({
      verdict: 'inconclusive',
      reason: expect.stringMatching(/the card sent (NULL|S\(WTX request\)) \d+ times in 12\d.*s and never answered/),
    });
  });

  test('passes a slow card that asks for time, in class C and the inverse convention, with long commands', async () => {
    const testScenario = [
      { command: `00D60000FF${'5A'.repeat(255)}` },
      { command: '00B0000000' },
      { command: '00440000', status: '6982' },
    ];
    const declarations = { voltageClasses: ['C'], convention: 'inverse', testScenario };
    expect((await run(caseId, { workSeconds: 4 }, { declarations })).verdict).toBe('pass');
  });
});

test('a value is reported with the budget’s uncertainty, which an accredited report needs (4.4)', async () => {
  const { campaign, workbench } = await runSimulated({ ics: icsWith(), caseIds: ['5.1', '5.3'] });
  const attempts = workbench.store.attempts.of(campaign.id);
  expect(lackingUncertainty(campaign, attempts)).toEqual([expect.stringMatching(/4\.4 asks .* in: Ω\.$/)]);
  const [{ step }] = stepsOf(contactCard, campaign.ics, ['5.3']);
  const budget = [{ unit: 'Ω', value: 0.002, distribution: 'expanded' }];
  const { measurements } = evaluateStep(step, attempts.at(-1).evidence, contactCard.limits, {
    decisionRule: 'simple',
    budget,
  });
  expect([measurements[0].worst.uncertainty, lackingUncertainty(campaign, [{ measurements }])]).toEqual([0.002, []]);
});

test('class C passes the electrical tests', async () => {
  for (const caseId of ['6.1', '6.2', '6.3', '6.4'])
    expect((await run(caseId, {}, { declarations: { voltageClasses: ['C'] } })).verdict).toBe('pass');
});

test('a card that gives up after three refusals passes, and that is reported', async () => {
  const { verdict, measurements } = await run('7.2.2', { mostRefusals: 3 }, { keep: first });
  expect([verdict, measurements.find(({ name }) => name === 'scenario.advisoryDeviations').max]).toEqual(['pass', 1]);
});

test('an ATR that offers more than the ICS fails, and so does another status', async () => {
  expect((await run('7.1.1', {}, { declarations: { protocols: [0] }, design: { protocols: [0, 1] } })).reason).toMatch(
    /expected T=0, as declared, but received T=0 and T=1/,
  );
  expect((await run('7.3.1', {}, { design: { commands: [] } })).reason).toMatch(
    /expected the status 90 00 for 00 A4 00 0C 02, but received 6D 00/,
  );
});

describe('a bench that does not do as it is told gives no pass', () => {
  const bending = (role, method, bend) => (players) => {
    const { device } = players[role];
    const honest = device[method].bind(device);
    device[method] = (request) => honest(bend(request));
    return players;
  };
  test.each([
    ['7.3.2', 'contactTester', 'write', (sending) => ({ ...sending, skewEtu: 0 }), /did not send its I-block as/],
    ['7.3.3', 'contactTester', 'write', (sending) => ({ ...sending, spacingEtu: 12 }), /did not send its I-block as/],
    ['7.2.3', 'contactTester', 'write', (sending) => ({ ...sending, badParity: 0 }), /did not send its header as/],
    [
      '7.2.2',
      'contactTester',
      'read',
      (listening) => ({ ...listening, refusal: undefined }),
      /did not make its error signals/,
    ],
    [
      '7.1.1',
      'contactTester',
      'drive',
      (driving) => ({ ...driving, lowClocks: 4000 }),
      /did not send its cold reset as/,
    ],
    [
      '6.1',
      'contactTester',
      'open',
      ({ corner }) => ({ corner: { ...corner, vccVolts: 2.8 } }),
      /condition was not met/,
    ],
    ['6.1', 'contactScope', 'collect', (request) => ({ ...request, minSampleRateHz: 1e6 }), /less than 25 MS\/s/],
  ])('%s, %s.%s', async (caseId, role, method, bend, reason) => {
    expect(await run(caseId, {}, { keep: first, wrap: bending(role, method, bend) })).toMatchObject({
      verdict: 'inconclusive',
      reason: expect.stringMatching(reason),
    });
  });
});

test.each([
  [{ testScenario: [] }, /at least one command/],
  [{ testScenario: [{ command: '00A4040005AA' }] }, /does not fit its Lc/],
  [{ testScenario: [{ command: '00B00000000100' }] }, /short lengths/],
  [{ testScenario: [{ command: '00600000' }] }, /INS must not be 6X/],
  [{ otherRates: ['71'] }, /no reserved code/],
  [{ vpp: true, voltageClasses: ['B'] }, /class A, with T=0/],
  [{ vpp: true, testScenario: [{ command: '00B0000002' }] }, /command that writes/],
  [{ vpp: true, testScenario: [{ command: 'xyz' }] }, /hexadecimal/],
])('the ICS refuses %j', (declarations, message) => {
  expect(() => parseIcs(contactCard, icsWith(declarations))).toThrow(message);
});
