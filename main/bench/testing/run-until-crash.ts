// Runs the long exposure of L.3.3 with none of the command line's handlers. SIGUSR2 stands for a bug somewhere else.
import { readFileSync } from 'node:fs';
import { planById } from '../../../plans/plans.ts';
import { createCampaign } from '../../campaign/create.ts';
import { examplePath } from '../../paths.ts';
import { Workbench } from '../../workbench.ts';
import { readBenchFile } from '../bench-file.ts';

const [benchFile, data] = process.argv.slice(2);
const [workbench, plan] = [new Workbench(data), planById('epassport-chip')];
const ics = JSON.parse(readFileSync(examplePath(plan.example), 'utf8'));
process.on('SIGUSR2', () => Promise.reject(new Error('A bug')));
workbench.startRun(
  createCampaign(workbench.store, { plan, ics, bench: await readBenchFile(benchFile), caseIds: ['L.3.3'] }).id,
);
