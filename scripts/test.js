import { installBrowser } from './browser.js';
import { install, runOnPackagedNode } from './setup.js';

install();
installBrowser();
const passed = [
  runOnPackagedNode(['node_modules/vitest/vitest.mjs', 'run']),
  runOnPackagedNode(['node_modules/@playwright/test/cli.js', 'test']),
];
process.exitCode = passed.every(Boolean) ? 0 : 1;
