import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { type Browser, chromium, type Page } from '@playwright/test';
import { buildIfStale } from '../main/launch/build.ts';
import { PACKAGE_ROOT } from '../main/paths.ts';
import { BROWSER_FLAGS, findBrowser } from '../scripts/browser.js';
import { type Benchmark, cardbench, Skip } from './benchmark.ts';

/** From starting the program to the first screen, in a browser that is already open. */
async function launch<T>(
  browser: Browser,
  folder: string,
  use: (page: Page, seconds: number) => Promise<T>,
): Promise<T> {
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  const started = performance.now();
  const args = [join(PACKAGE_ROOT, 'bin', 'cardbench.js'), 'open', '--no-window', '--json', '--data', folder];
  const server = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    await page.goto(JSON.parse((await once(createInterface({ input: server.stdout }), 'line'))[0]).url);
    await page.getByText('Try the simulated bench').waitFor();
    return await use(page, (performance.now() - started) / 1e3);
  } finally {
    await page.close();
    server.kill();
    await once(server, 'exit');
  }
}

/** The gaps between frames, in milliseconds, while the whole reader plan runs at full speed. */
async function gapsDuringRun(page: Page): Promise<number[]> {
  await page.getByText('Try the simulated bench').click();
  await page.getByLabel('Pace of the simulation').selectOption('Fastest');
  return page.evaluate(async () => {
    const gaps: number[] = [];
    for (
      let last = performance.now();
      !document.querySelector('.instruction')?.textContent.includes('Every step');
      last += gaps.at(-1)!
    ) {
      await new Promise(requestAnimationFrame);
      gaps.push(performance.now() - last);
    }
    return gaps.sort((a, b) => a - b);
  });
}

export const benchmark: Benchmark = {
  title: 'the browser window: its start, and its frames during a simulated run',
  async run(folder) {
    const executablePath = findBrowser();
    if (!executablePath) throw new Skip('It needs Chromium, Chrome or Edge.');
    buildIfStale('renderer');
    await using browser = await chromium.launch({ executablePath, args: BROWSER_FLAGS });
    const starts: number[] = [];
    for (let round = 0; round < 3; round++) starts.push(await launch(browser, folder, async (_, seconds) => seconds));
    const gaps = await launch(browser, folder, gapsDuringRun);
    return [
      { what: 'Launch to the first screen', value: Math.min(...starts), unit: 's', atMost: 2 },
      {
        what: 'The same, against "cardbench plans"',
        value: Math.min(...starts) / cardbench('plans').seconds,
        unit: '× baseline',
      },
      { what: 'Gap between frames, 99th percentile', value: gaps[Math.floor(0.99 * gaps.length)]!, unit: 'ms' },
      { what: 'Longest gap between frames', value: gaps.at(-1)!, unit: 'ms', atMost: 1000 },
    ];
  },
};
