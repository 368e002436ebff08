import { existsSync } from 'node:fs';
import { matchesGlob } from 'node:path';
import { expect, test } from 'vitest';
import config from '../forge.config.ts';

const { ignore, asar, icon } = config.packagerConfig;

test('an installer takes the built program, and leaves out the source and the packaged Node', () => {
  const paths = [
    '',
    '/package.json',
    '/dist/electron/main.js',
    '/examples',
    '/node_modules/node-gyp-build',
    '/main/paths.ts',
    '/demo',
    '/node_modules/node/bin/node',
  ];
  expect(paths.filter(ignore)).toEqual(paths.slice(5));
});

test('native modules, WASM, fonts and the worker stand outside the archive', () => {
  const paths = ['a/b.node', 'a/b.wasm', 'a/Roboto.ttf', 'dist/main/worker/worker.js', 'dist/main/paths.js'];
  expect(paths.filter((path) => matchesGlob(path, asar.unpack))).toEqual(paths.slice(0, 4));
});

test('each system has its maker and its icon', () => {
  const platforms = config.makers.flatMap((maker) => maker.platforms);
  expect(new Set(platforms)).toEqual(new Set(['win32', 'darwin', 'linux']));
  expect(['ico', 'icns', 'png'].filter((ending) => !existsSync(`${icon}.${ending}`))).toEqual([]);
});
