// Records another campaign's attempts as its own, as fast as the store takes them, and acknowledges each on stdout.
import { writeSync } from 'node:fs';
import { flushCompileCache } from 'node:module';
import { loadEvidence } from '../../../db/captures.ts';
import { openStore } from '../../../db/store.ts';
import { Events } from '../../events.ts';
import { Recorder } from '../recorder.ts';

// The cache is otherwise written at an exit, which this process never reaches.
flushCompileCache();
const [modelFolder, modelId, folder, campaignId] = process.argv.slice(2);
const [model, store] = [openStore(modelFolder), openStore(folder)];
const events = new Events();
events.subscribe(({ attempt }) => writeSync(1, `${attempt.stepId}\n`));
store.campaigns.claim(campaignId);
const campaign = store.campaigns.get(campaignId);
const recorder = new Recorder(store, events, campaign);
for (const { id } of campaign.outline.steps.filter((step) => !recorder.isSettled(step.id))) {
  const attempt = model.attempts.find(modelId, id, 1);
  await recorder.record(id, { ...attempt, evidence: await loadEvidence(model.files, attempt.evidence) });
}
setInterval(() => undefined, 1000);
