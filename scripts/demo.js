// A simulated campaign from ICS to a signed, verified report, by the command line alone.
import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { install, ROOT } from './setup.js';

install();
const folder = process.argv[2] ?? join(ROOT, 'demo');
const [key, certificate, report] = ['key.p12', 'key.crt', 'report.pdf'].map((name) => join(folder, name));
const env = { ...process.env, CARDBENCH_KEY_PASSPHRASE: randomBytes(16).toString('hex') };

function cardbench(...args) {
  const command = [join(ROOT, 'bin', 'cardbench.js'), ...args, '--data', join(folder, 'store')];
  const { status, stdout } = spawnSync(process.execPath, command, {
    env,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 2],
  });
  if (status !== 0) process.exit(status ?? 2);
  return stdout;
}

mkdirSync(folder, { recursive: true });
const ics = join(ROOT, 'examples', 'epassport-reader.ics.json');
const { campaign } = JSON.parse(cardbench('run', 'epassport-reader', '--ics', ics, '--bench', 'sim', '--json'));
cardbench('keygen', '--name', 'cardbench demonstration', '--out', key);
console.log(cardbench('report', campaign, '--out', report, '--sign', key));
console.log(cardbench('verify', report, '--trust', certificate));
