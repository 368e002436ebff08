// What `npm start`, `npm test` and `npm run demo` do first. Plain JavaScript for the system's Node, with no dependency.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = dirname(dirname(fileURLToPath(import.meta.url)));
const MODULES = join(ROOT, 'node_modules');

/** Returns whether the program succeeded. */
export function run(program, args, env = {}, stdio = 'inherit') {
  return spawnSync(program, args, { cwd: ROOT, stdio, env: { ...process.env, ...env } }).status === 0;
}

function npm(args, stdio) {
  const script = process.env.npm_execpath;
  if (!script) throw new Error('Start this script through npm.');
  return run(process.execPath, [script, ...args, '--no-audit', '--no-fund', '--loglevel=error'], {}, stdio);
}

export function packagedNode() {
  return ['node', 'node.exe'].map((name) => join(MODULES, 'node', 'bin', name)).find(existsSync);
}

/** Runs a script on the packaged Node, which its children find first too. */
export function runOnPackagedNode(args, env = {}) {
  const node = packagedNode();
  return run(node, args, { PATH: `${dirname(node)}${delimiter}${process.env.PATH}`, ...env });
}

/** Installs the dependencies, unless those of this lock file are in place. */
export function install() {
  const wanted = createHash('sha256')
    .update(readFileSync(join(ROOT, 'package-lock.json')))
    .digest('hex');
  const stamp = join(MODULES, '.installed-lock');
  // No stamp beside a packaged Node means that someone ran `npm ci` themselves.
  const isCurrent = packagedNode() && (!existsSync(stamp) || readFileSync(stamp, 'utf8') === wanted);
  if (isCurrent) return;
  console.error('Installing dependencies, which takes a minute…');
  // npm 10 knows no `allowScripts`, and would ask for a compiler to rebuild what comes prebuilt.
  if (!npm(['ci', '--ignore-scripts']) || !npm(['rebuild', 'node']) || !packagedNode()) {
    console.error('The dependencies could not be installed.');
    process.exit(2);
  }
  const { allowScripts } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  // The others serve optional parts, which say what they lack when they are used.
  for (const [name, allowed] of Object.entries(allowScripts)) {
    if (allowed && name !== 'node' && !npm(['rebuild', name], 'ignore'))
      console.error(`The optional package ${name} could not be built. See docs/installing.md if you need it.`);
  }
  writeFileSync(stamp, wanted);
}
