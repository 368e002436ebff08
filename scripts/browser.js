// The browser in which the journeys run.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { run, runOnPackagedNode } from './setup.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'microsoft-edge'];
const PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  join(process.env['ProgramFiles(x86)'] ?? '', 'Microsoft', 'Edge', 'Application', 'msedge.exe'),
  join(process.env.ProgramFiles ?? '', 'Google', 'Chrome', 'Application', 'chrome.exe'),
];

/** Keeps the browser off the network. */
export const BROWSER_FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
];

export function findBrowser() {
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const found = [process.env.CARDBENCH_BROWSER ?? '', ...onPath, ...PLACES].find((path) => existsSync(path));
  return found ?? [createRequire(import.meta.url)('@playwright/test').chromium.executablePath()].find(existsSync);
}

function installDebianChromium(...prefix) {
  if (!existsSync('/usr/bin/apt-get')) return false;
  const [program, ...apt] = [...prefix, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq'];
  run(program, [...apt, 'update']);
  return run(program, [...apt, 'install', '-y', '--no-install-recommends', 'chromium']);
}

/** Debian's package brings the libraries that a browser needs, so it comes before Playwright's own download. */
export function installBrowser() {
  if (findBrowser()) return;
  console.error('Installing a browser for the journey tests…');
  const installed =
    (process.getuid?.() === 0 ? installDebianChromium() : installDebianChromium('sudo')) ||
    runOnPackagedNode(['node_modules/@playwright/test/cli.js', 'install', 'chromium']);
  if (installed && findBrowser()) return;
  console.error('No browser could be installed. Install Chromium, Chrome or Edge, or set CARDBENCH_BROWSER.');
  process.exit(2);
}
