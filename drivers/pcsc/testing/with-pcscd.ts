// Runs inside network and mount namespaces of its own: a real pcscd, with the simulated passport behind vsmartcard's
// virtual reader. Prints what it saw as JSON, and must then end by itself.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { simulatedBench } from '../../../core/bench/bench-config.ts';
import { resultsOf } from '../../../core/campaign/results.ts';
import { createCampaign, parseIcs, rolesOf } from '../../../main/campaign/create.ts';
import { Workbench } from '../../../main/workbench.ts';
import { planById } from '../../../plans/plans.ts';
import { NEVER, poll } from '../../waiting.ts';
import { cardLinkOn } from '../card-link.ts';
import { listReaders } from '../pcsc.ts';
import { Slot } from '../slot.ts';

const [folder, driverPath] = process.argv.slice(2);
const WAIT = { timeoutMs: 30_000, signal: NEVER };
const READER = 'Virtual PCD 00 00';
const seen = {};
const attempt = (work) => Promise.try(work).catch((error) => error.message);

execFileSync('ip', ['link', 'set', 'lo', 'up']);
execFileSync('mount', ['-t', 'tmpfs', 'none', '/run']);
mkdirSync('/run/pcscd');
mkdirSync('/run/readers');
writeFileSync(
  '/run/readers/vpcd',
  `FRIENDLYNAME "Virtual PCD"\nDEVICENAME 127.0.0.1:0x9C40\nLIBPATH ${driverPath}\nCHANNELID 0x9C40\n`,
);

const plan = planById('epassport-chip');
const ics = parseIcs(plan, JSON.parse(readFileSync(join(folder, 'ics.json'), 'utf8')));
const workerData = { design: plan.simulatedDevice(ics).application, sample: ics.samples[0].id };
const cards = new Worker(join(import.meta.dirname, 'virtual-card.ts'), { workerData });

/** Returns the instructions that the cards have seen so far. */
async function present(card) {
  cards.postMessage(card);
  return (await once(cards, 'message'))[0];
}

async function startService() {
  const service = spawn('pcscd', ['-f', '-c', '/run/readers'], { stdio: 'ignore' });
  process.on('exit', () => service.kill('SIGKILL'));
  await poll(async () => (await attempt(listReaders))[0]?.name === READER, WAIT);
  return service;
}

seen.withoutService = await attempt(listReaders);
await present('passport');
let service = await startService();
const slot = new Slot(READER);
seen.inserted = await slot.waitFor('inserted', WAIT);
seen.status = slot.status();

const workbench = new Workbench(join(folder, 'store'));
const bench = simulatedBench(rolesOf(plan));
bench.instruments = { Reader: { driver: 'pcsc', address: READER } };
bench.roles.cardLink = { driver: 'instrument', instrument: 'Reader' };
const campaign = createCampaign(workbench.store, { plan, ics, bench, caseIds: ['L.8.1.1'] });
seen.notice = (await workbench.startRun(campaign.id).stopped).notice;
seen.steps = resultsOf(campaign, workbench.store.attempts.of(campaign.id)).cases[0].steps.map(({ verdict }) => verdict);
await workbench.close();

const link = cardLinkOn(slot, WAIT.timeoutMs);
await link.connect(NEVER);
service.kill('SIGKILL');
await once(service, 'exit');
seen.serviceLost = await attempt(() => link.transmit('00B0000001', NEVER));
execFileSync('sh', ['-c', 'rm -f /run/pcscd/*']);
seen.instructions = await present('T=0');
service = await startService();
await link.connect(NEVER);
seen.fetched = await link.transmit('00A4040001AA', NEVER);

// No card is removed here: vpcd aborts pcscd when a card that it has connected to goes away.
slot.disconnect();
service.kill('SIGKILL');
await cards.terminate();
console.log(JSON.stringify(seen));
