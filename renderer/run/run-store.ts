import { create } from 'zustand';
import { isSimulated } from '../../core/bench/bench-config.ts';
import type { RunState } from '../../core/campaign/run-state.ts';
import type { InputOf, WorkbenchEvent } from '../../main/api/contract.ts';
import { call, onEvent } from '../api/client.ts';
import { loadPlotly } from '../parts/plot.tsx';
import { go } from '../shell/route.ts';
import { throttled } from '../shell/throttled.ts';

export const PACES_MS = { Slow: 1200, Brisk: 150, Fastest: 0 } as const;

interface RunStore {
  state?: RunState;
  /** The newest attempt that was made at the bench, with its plots. */
  latest?: Extract<WorkbenchEvent, { type: 'attempt.added' }>;
  /** For the simulated bench. */
  paceMs: number;
}

export const useRun = create<RunStore>(() => ({ paceMs: PACES_MS.Brisk }));

let news: Partial<RunStore> = {};
const show = throttled(() => useRun.setState(news));

function note(change: Partial<RunStore>): void {
  news = { ...news, ...change };
  show();
}

onEvent('run.changed', ({ state }) => note({ state }));
onEvent('attempt.added', (latest) => latest.attempt.verdict !== 'not-run' && note({ latest }));
call('run.state', {}).then(
  (state) => note({ state: news.state ?? state }),
  () => undefined,
);

/** Loading Plotly holds up the page for a moment, which must not fall in the middle of a run. */
export async function startRun(campaignId: string, simulated: boolean): Promise<void> {
  await loadPlotly();
  await call('run.start', { campaignId, paceMs: simulated ? useRun.getState().paceMs : 0 });
}

export async function startCampaign(
  input: InputOf<'campaigns.create'> & { bench: Parameters<typeof isSimulated>[0] },
): Promise<void> {
  const [campaignId] = await Promise.all([call('campaigns.create', input), loadPlotly()]);
  go('campaign', campaignId, 'run');
  // While another campaign has the bench, this one waits on its Run screen, which says so.
  await startRun(campaignId, isSimulated(input.bench)).catch(() => undefined);
}

export async function setPace(paceMs: number): Promise<void> {
  useRun.setState({ paceMs });
  await call('run.setPace', { paceMs });
}
