#!/usr/bin/env node
// Starts on whatever Node the system has, so it is plain JavaScript. cardbench itself needs Node 24.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import module from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

function packagedNode() {
  try {
    const folder = dirname(module.createRequire(import.meta.url).resolve('node/package.json'));
    return ['node', 'node.exe'].map((name) => join(folder, 'bin', name)).find(existsSync);
  } catch {
    return undefined;
  }
}

function startAgainOn(node) {
  const child = spawn(node, [fileURLToPath(import.meta.url), ...process.argv.slice(2)], {
    stdio: 'inherit',
    // Lets the child notice if this process is killed outright.
    env: { ...process.env, CARDBENCH_LAUNCHER_PID: String(process.pid) },
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal));
  child.on('exit', (status) => process.exit(status ?? 2));
}

if (Number.parseInt(process.versions.node, 10) >= 24) {
  // Worker threads find the cache through the environment.
  if (module.enableCompileCache().directory) process.env.NODE_COMPILE_CACHE ??= dirname(module.getCompileCacheDir());
  const source = new URL('../main/cli/main.ts', import.meta.url);
  await import(existsSync(source) ? source.href : '../dist/main/cli/main.js');
} else if (packagedNode()) {
  startAgainOn(packagedNode());
} else {
  console.error('cardbench needs Node 24, and its own copy is missing. Run "npm ci", or "npm rebuild node".');
  process.exitCode = 2;
}
