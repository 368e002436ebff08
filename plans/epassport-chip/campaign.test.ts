import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { withoutSecrets } from '../../core/campaign/withhold.ts';
import { toHex } from '../../core/hex.ts';
import { manualPlayers } from '../../drivers/manual/manual-players.ts';
import { sweepOf } from '../../drivers/sim/card/probes.ts';
import { simulatorOf } from '../../drivers/sim/simulator.ts';
import { readSweep } from '../../main/worker/file-tasks.ts';
import { exampleIcs, resultsIn, runSimulated } from '../../testing/campaigns.ts';
import { cardbench } from '../../testing/cli.ts';
import { needProgram } from '../../testing/outside.ts';
import { scratchFile, scratchFolder } from '../../testing/scratch.ts';
import { performCase } from '../../testing/steps.ts';

const ics = exampleIcs('epassport-chip');
const [{ mrz }] = ics.declarations.mrzs;
const SECRETS = new RegExp(`${mrz.slice(0, 9)}|${toHex(new TextEncoder().encode(mrz.slice(0, 9)))}|"758284`);
const ofFirstSample = ({ sample }) => sample === 'P-1';

afterEach(() => vi.restoreAllMocks());

test('MRZ and portrait stay out of the output, the exports and the report, unless the lab asks', (context) => {
  needProgram(context, 'pdfdetach');
  const folder = scratchFolder();
  const at = (name) => join(folder, name);
  const cli = (...args) => cardbench([...args, '--data', at('store')]);
  writeFileSync(at('ics.json'), JSON.stringify(ics));
  const run = cli('run', ics.plan, '--ics', at('ics.json'), '--bench', 'sim', '--case', 'L.8.1.1', '--json');
  expect(run.json.cases).toMatchObject([{ id: 'L.8.1.1', verdict: 'pass', passed: 3, total: 3 }]);
  function report(...more) {
    cli('report', run.json.campaign, '--out', at('report.pdf'), ...more);
    execFileSync('pdfdetach', ['-save', '1', '-o', at('attached.json'), at('report.pdf')]);
    return (
      readFileSync(at('attached.json'), 'utf8') +
      execFileSync('pdftotext', [at('report.pdf'), '-'], { encoding: 'utf8' })
    );
  }
  cli('export', run.json.campaign, '--out', at('results.json'));
  const usual = report();
  expect(usual).toMatch(/P-1 Withheld/);
  for (const text of [run.stdout, run.stderr, readFileSync(at('results.json'), 'utf8'), usual])
    expect(text).not.toMatch(SECRETS);
  writeFileSync(at('details.json'), '{ "disclose": true }');
  expect(report('--details', at('details.json'))).toContain(mrz);
});

test('a broken ICS file is not quoted', () => {
  const path = scratchFile('ics.json', JSON.stringify(ics).replace(`"${mrz}`, mrz));
  const { stderr } = cardbench(['run', ics.plan, '--ics', path, '--bench', 'sim', '--data', scratchFolder()]);
  expect(stderr).toMatch(/ics.json is not valid JSON: Unexpected token 'X'\.\n$/);
});

test('a trace loses what its I-blocks carry, and the stored one gives the same verdict again', async () => {
  const { workbench, campaign } = await runSimulated({ ics, caseIds: ['L.6.4.3.3'] });
  const attempts = workbench.store.attempts.of(campaign.id);
  const lengths = (list) =>
    list.flatMap(({ evidence }) =>
      Object.values(evidence).flatMap(({ frames = [] }) => frames.map(({ hex }) => hex.length / 2)),
    );
  expect(Math.max(...lengths(attempts))).toBe(128);
  expect(Math.max(...lengths(withoutSecrets(campaign, attempts).attempts))).toBeLessThan(10);
  expect((await workbench.evaluateAgain(campaign, attempts[0])).verdict).toBe('pass');
});

test('a stress that is repeated in a later run is compared with the first reading', async () => {
  const { workbench, campaign } = await runSimulated({ ics, caseIds: ['L.3.3'] });
  const [before, stress] = campaign.outline.steps;
  const runner = workbench.startRun(campaign.id);
  runner.repeat(stress.id);
  await runner.stopped;
  const { steps } = resultsIn(workbench, campaign).cases[0];
  expect(steps[1]).toMatchObject({ verdict: 'pass', attemptCount: 2 });
  expect(steps[1].standing.evidence['earlier DG2']).toEqual(
    steps.find(({ id }) => id === before.id).standing.evidence.DG2,
  );
});

/** The operator plays these roles, and the simulator the rest. */
function byHand(caseId, roles, answer, given = ics) {
  const prompts = [];
  const ask = async (prompt, accept) => answer(prompt, accept, prompts.push(prompt));
  const manual = manualPlayers({ ask }, { sweep: (path) => readSweep({ path }) });
  const open = (design) => ({
    ...simulatorOf(design).open([]),
    ...Object.fromEntries(roles.map((role) => [role, manual[role]])),
  });
  return performCase(given, caseId, open, ofFirstSample).then((outcome) => ({ ...outcome, prompts }));
}

test.for([
  ['81 49 64 34 3', 'pass'],
  ['81,1 49 64 34 3', 'fail'],
  ['81 49 64 33.9 0', 'fail'],
  ['81 49 64 34 3.1', 'fail'],
  ['70 38 78 46 4', 'inconclusive'],
])('an antenna typed as %s is %s', async ([typed, verdict]) => {
  const outcome = await byHand('L.3.1', ['gauge'], (_, accept, count) => accept({ text: typed.split(' ')[count - 1] }));
  expect(outcome.verdict).toBe(verdict);
});

test('ESD is guided zone by zone, with a drawing', async () => {
  const card = exampleIcs(ics.plan, { document: { lengthMm: 85.6, widthMm: 54 } });
  const { verdict, prompts } = await byHand('L.3.2', ['esdSimulator'], (_, accept) => accept({}), card);
  expect([verdict, prompts.length]).toEqual(['pass', 40]);
  expect(prompts[26]).toMatchObject({
    instruction: 'Discharge −6 kV on zone 7 of 20, 26 mm from the left and 20 mm from the top.',
    drawing: { title: 'The sample, with zone 7 marked' },
  });
});

test('an exposure by hand cannot be confirmed before its time', async () => {
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  const { fieldGenerator } = manualPlayers({ ask: async (_, accept) => accept({}) }, {});
  const expose = () => fieldGenerator.device.expose({ count: 10, offSeconds: 5, onSeconds: 25 });
  clock.mockReturnValueOnce(0).mockReturnValueOnce(299_000);
  await expect(expose()).rejects.toThrow('Too soon: keep it going for another 1 s.');
  clock.mockReturnValueOnce(0).mockReturnValueOnce(301_000);
  expect((await expose()).value).toBe(301);
});

test.for([
  [17.4e6, 'pass'],
  [17.6e6, 'fail'],
  [40e6, 'inconclusive'],
])('an imported sweep of a resonance at %s Hz is %s', async ([resonanceHz, verdict]) => {
  const { frequencyHz, s11Real, s11Imaginary } = sweepOf(resonanceHz, { startHz: 10e6, stopHz: 25e6 }, () => 0.5);
  const path = scratchFile(
    'coil.s1p',
    ['# Hz S RI R 50', ...frequencyHz.map((hz, n) => `${hz} ${s11Real[n]} ${s11Imaginary[n]}`)].join('\n'),
  );
  const outcome = await byHand('L.4.4', ['networkAnalyser'], (_, accept) =>
    accept({ file: { name: 'coil.s1p', path } }),
  );
  expect(outcome.verdict).toBe(verdict);
});
