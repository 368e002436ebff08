import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cardbench } from '../../../testing/cli.ts';
import { smallIcs } from '../../../testing/lab.ts';
import { scratchFile, scratchFolder } from '../../../testing/scratch.ts';

function runner(ics = smallIcs()) {
  const data = scratchFolder();
  const path = scratchFile('ics.json', JSON.stringify(ics));
  return {
    data,
    run: (args, input = '') =>
      cardbench(['run', 'epassport-reader', '--ics', path, '--data', data, '--case', 'M.4.1', '--json', ...args], {
        input,
      }),
  };
}

test('the exit status follows the verdict', () => {
  const { run, data } = runner();
  expect(run(['--bench', 'sim'])).toMatchObject({
    status: 0,
    json: { verdict: 'pass', simulated: true, cases: [{ id: 'M.4.1', passed: 20, total: 20 }] },
  });
  expect(run(['--bench', 'sim', '--fault', 'strong-field'])).toMatchObject({ status: 1, json: { verdict: 'fail' } });

  const stopped = run(['--bench', 'manual'], '23\nskip no probe\n');
  expect(stopped).toMatchObject({ status: 3, json: { verdict: 'not-run', simulated: false } });
  expect(stopped.stderr).toContain(`cardbench run --resume ${stopped.json.campaign}`);
  expect(cardbench(['report', stopped.json.campaign, '--data', data, '--out', join(data, 'draft.pdf')]).status).toBe(0);
});

test.each([
  [['--bench', 'sim', '--fault', 'nonsense'], undefined, /no fault "nonsense"/],
  [['--bench', 'sim', '--case', 'M.9'], undefined, /no case "M.9"/],
  [['--bench', 'missing.json'], undefined, /no such file/],
  [['--bench', 'sim'], smallIcs({ samples: [] }), /samples: List at least one/],
])('bad input ends in one line and status 2: %j', (args, ics, message) => {
  const { status, stderr } = runner(ics).run(args);
  expect([status, stderr.trim().split('\n').length]).toEqual([2, 1]);
  expect(stderr).toMatch(message);
});
