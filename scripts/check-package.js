// Installs cardbench outside the checkout, from its tarball or with --git from its git URL, and uses it there.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { ROOT } from './setup.js';

const folder = mkdtempSync(join(tmpdir(), 'cardbench Prüfung '));
const installed = join(folder, 'node_modules', 'cardbench');
// As a user has it: the system's Node, and nothing of the checkout on the path.
const node = process.env.npm_node_execpath;
const PATH = process.env.PATH.split(delimiter)
  .filter((each) => !each.includes('node_modules'))
  .join(delimiter);
const options = {
  cwd: folder,
  encoding: 'utf8',
  stdio: ['ignore', 'pipe', 'inherit'],
  env: { ...process.env, PATH, CARDBENCH_KEY_PASSPHRASE: 'for this check' },
};

const npm = (args, cwd = folder) =>
  execFileSync(node, [process.env.npm_execpath, '--loglevel=error', ...args], { ...options, cwd });
const cardbench = (...args) =>
  JSON.parse(npm(['exec', '--no', '--', 'cardbench', ...args, '--json', '--data', 'my store']));

async function checkWindow() {
  const server = spawn(
    node,
    [join(installed, 'bin', 'cardbench.js'), '--no-window', '--json', '--data', 'my store'],
    options,
  );
  try {
    const { url } = JSON.parse((await once(createInterface({ input: server.stdout }), 'line'))[0]);
    const [, script] = /src="\.\/([^"]+)"/.exec(await (await fetch(url)).text());
    assert.equal((await fetch(url + script)).status, 200);
  } finally {
    server.kill();
    await once(server, 'exit');
  }
}

try {
  writeFileSync(join(folder, 'package.json'), '{}');
  const source = process.argv.includes('--git')
    ? `git+${pathToFileURL(ROOT)}`
    : join(folder, npm(['pack', '--pack-destination', folder], ROOT).trim().split('\n').at(-1));
  npm(['install', source, '--no-audit', '--no-fund']);
  const { main } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
  for (const path of [main, 'dist/electron/preload.cjs', 'assets/icon.png'])
    assert.ok(existsSync(join(installed, path)), path);

  const { example } = cardbench('plans')[0].cases[0];
  const { campaign, verdict } = cardbench(
    'run',
    'epassport-reader',
    '--ics',
    example,
    '--bench',
    'sim',
    '--case',
    'M.4.1',
    '--case',
    'M.4.3.1',
  );
  assert.equal(verdict, 'pass');
  cardbench('keygen', '--name', 'Prüflabor Łódź', '--out', 'my key.p12');
  cardbench('report', campaign, '--sign', 'my key.p12', '--out', 'my report.pdf');
  cardbench('export', campaign, '--out', 'my bundle.cardbench');
  const { intact, trusted, bundle } = cardbench(
    'verify',
    'my report.pdf',
    '--trust',
    'my key.crt',
    '--bundle',
    'my bundle.cardbench',
  );
  assert.deepEqual([intact, trusted, bundle.matches], [true, true, true]);
  await checkWindow();
  console.log('The installed package runs, signs, verifies and serves its window.');
} finally {
  rmSync(folder, { recursive: true, force: true });
}
