import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { PACKAGE_ROOT } from '../main/paths.ts';
import { scratchFolder } from './scratch.ts';

test('the linter refuses an import that runs upwards, and a cycle', () => {
  const folder = scratchFolder();
  const imports = {
    'core/a.ts': '../db/a.ts',
    'core/b.ts': 'node:fs',
    'db/a.ts': '../plans/x.ts',
    'plans/a.ts': '../drivers/x.ts',
    'drivers/sim/a.ts': '../../core/judging/judge.ts',
    'main/a.ts': 'electron',
    'renderer/a.ts': '../main/workbench.ts',
    'main/b.ts': './c.ts',
    'main/c.ts': './b.ts',
    'renderer/allowed.ts': '../main/api/contract.ts',
  };
  for (const [path, from] of Object.entries(imports)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), `import { x as y } from '${from}';\n\nexport const x = y;\n`);
  }
  for (const name of ['biome.json', 'package.json']) copyFileSync(join(PACKAGE_ROOT, name), join(folder, name));
  const biome = join(PACKAGE_ROOT, 'node_modules', '@biomejs', 'biome', 'bin', 'biome');
  const { stdout } = spawnSync(process.execPath, [biome, 'lint', '--vcs-enabled=false', '--reporter=github'], {
    cwd: folder,
    encoding: 'utf8',
  });
  const refused = [...stdout.matchAll(/(?:noRestrictedImports|noImportCycles),file=([^,]+)/g)].map(([, path]) =>
    path.replace(`${folder}/`, ''),
  );
  expect(refused.sort()).toEqual(Object.keys(imports).slice(0, -1).sort());
});
