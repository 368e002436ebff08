// A checkout builds what it needs on the way to the window. An installed package comes built.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { PACKAGE_ROOT } from '../paths.ts';

const TARGETS = {
  renderer: {
    output: 'renderer/index.html',
    sources: ['renderer', 'core'],
    tool: 'vite',
    args: ['bin/vite.js', 'build', '--logLevel', 'error'],
  },
  shell: {
    output: 'electron/main.js',
    sources: ['core', 'db', 'drivers', 'plans', 'main', 'electron'],
    tool: 'typescript',
    args: ['bin/tsc', '-p', 'tsconfig.build.json'],
  },
} as const;

export function packageFolder(name: string): string | undefined {
  try {
    return dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));
  } catch {
    return undefined;
  }
}

function changedSince(time: number, folder: string): boolean {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return ['.', ...names].some((name) => statSync(join(folder, name)).mtimeMs > time);
}

export function buildIfStale(target: keyof typeof TARGETS): void {
  if (!existsSync(join(PACKAGE_ROOT, 'renderer'))) return;
  const {
    output,
    sources,
    tool,
    args: [script, ...args],
  } = TARGETS[target];
  const builtAt = statSync(join(PACKAGE_ROOT, 'dist', output), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (!sources.some((source) => changedSince(builtAt, join(PACKAGE_ROOT, source)))) return;

  console.error(`Building the ${target}…`);
  const { status } = spawnSync(process.execPath, [join(packageFolder(tool) ?? tool, script), ...args], {
    cwd: PACKAGE_ROOT,
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) throw new Error(`The ${target} could not be built.`);
}
