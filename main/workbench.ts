import { type Attempt, type Campaign, labDataOf } from '../core/campaign/campaign.ts';
import { isActive } from '../core/campaign/run-state.ts';
import { InputError } from '../core/errors.ts';
import type { EvidenceSet } from '../core/evidence.ts';
import type { Evaluation } from '../core/plan/evaluate.ts';
import { loadEvidence } from '../db/captures.ts';
import { openStore, type Store } from '../db/store.ts';
import type { Loaders } from '../drivers/manual/manual-players.ts';
import { Access } from './access/access.ts';
import { Instruments } from './bench/instruments.ts';
import { openBench } from './campaign/open-bench.ts';
import { Runner, type RunOptions, type RunServices } from './campaign/runner.ts';
import { Events } from './events.ts';
import { Uploads } from './uploads.ts';
import { TaskWorker } from './worker/task-worker.ts';

/** The main process's state: one store, one bench, one run at a time. The window and the command line both drive it. */
export class Workbench {
  readonly store: Store;
  readonly access: Access;
  readonly instruments: Instruments;
  readonly events = new Events();
  readonly uploads = new Uploads();
  readonly worker = new TaskWorker();
  /** Apart, so that laying out a report never holds up a run. */
  readonly reportWorker = new TaskWorker();
  /** Holds the capture that the window has open, so that cancelling it cannot disturb a run. */
  readonly captureWorker = new TaskWorker();
  /** The run in progress, or else the last one. */
  runner?: Runner;

  constructor(dataFolder: string) {
    this.store = openStore(dataFolder);
    this.access = new Access(this.store);
    this.instruments = new Instruments(this.store, dataFolder);
  }

  startRun(campaignId: string, options?: RunOptions): Runner {
    if (isActive(this.runner?.state)) {
      throw new InputError(`Campaign ${this.runner?.state.campaignId} is using the bench. Finish or abort it first.`);
    }
    const { store, events, worker } = this;
    const load: Loaders = {
      waveform: (path, channel) => worker.run('files', 'readWaveform', { path, channel }),
      contactLine: (path, channels) => worker.run('contacts', 'readLine', { path, channels }),
      heights: (path) => worker.run('contacts', 'readHeights', { path }),
      sweep: (path) => worker.run('files', 'readSweep', { path }),
      field: (path, channel) => worker.run('traces', 'readFieldRecord', { path, channel }),
      trace: (path, channel) => worker.run('traces', 'readTrace', { path, channel }),
    };
    const campaign = store.campaigns.get(campaignId);
    this.instruments.checkAllowed(campaign.bench);
    const services: RunServices = {
      store,
      events,
      worker,
      openBench: (roles, operator, signal) =>
        openBench(campaign, { roles, operator, load, instruments: this.instruments }, signal),
    };
    this.runner = new Runner(campaign, services, options);
    return this.runner;
  }

  evaluate(campaign: Campaign, stepId: string, evidence: EvidenceSet): Promise<Evaluation> {
    const { ics, terms } = campaign;
    return this.worker.run('steps', 'evaluate', { ics, lab: labDataOf(campaign), terms, stepId, evidence });
  }

  /** Measures an attempt's stored evidence again, against the campaign's own limits. */
  async evaluateAgain(campaign: Campaign, { stepId, evidence }: Attempt): Promise<Evaluation> {
    return this.evaluate(campaign, stepId, await loadEvidence(this.store.files, evidence));
  }

  async close(): Promise<void> {
    await this.runner?.stop('interrupted');
    await Promise.all([this.worker.stop(), this.reportWorker.stop(), this.captureWorker.stop(), this.uploads.clear()]);
    this.store.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
