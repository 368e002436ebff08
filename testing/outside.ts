import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

/** Skips with a reason on a user's machine. In CI a missing need is a failure. */
function lacking(context, reason) {
  if (process.env.CI) throw new Error(`${reason}, and CI must run this test.`);
  context.skip(reason);
}

/** A path in the corpus of real files, which is not part of the project. */
export function corpusPath(context, ...parts) {
  const root = process.env.CARDBENCH_CORPUS;
  if (!root || !existsSync(root)) lacking(context, 'CARDBENCH_CORPUS does not name a folder of sample files');
  return join(realpathSync(root), ...parts);
}

export function needProgram(context, program) {
  if (spawnSync(program, ['--help'], { stdio: 'ignore', timeout: 20_000 }).error)
    lacking(context, `${program} is not installed`);
}

export function needFile(context, path) {
  if (!existsSync(path)) lacking(context, `${path} is not installed`);
  return path;
}

/** For a test that mounts or listens in namespaces of its own. */
export function needNamespaces(context) {
  if (spawnSync('unshare', ['-rmn', 'true']).status !== 0) lacking(context, 'unshare cannot make namespaces here');
}

/** An optional package is installed even where it could not be built. */
export function needPackage(context, name) {
  try {
    createRequire(import.meta.url)(name);
  } catch {
    lacking(context, `the optional package ${name} is not built`);
  }
}
