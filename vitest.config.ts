import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['**/*.test.ts'],
    exclude: ['node_modules', 'dist', 'out', 'e2e'],
    setupFiles: ['testing/seed.ts'],
    // Spares each worker thread and child process the stripping of types.
    env: { NODE_COMPILE_CACHE: join(tmpdir(), 'node-compile-cache') },
    // The default keeps one core free, which on two is half of them.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
