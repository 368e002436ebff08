import { onTestFinished } from 'vitest';
import { CARRIER_HZ } from '../core/iso14443/constants.ts';
import { DRIVERS } from '../drivers/drivers.ts';
import { listen } from '../drivers/sim/network/listener.ts';
import { ScpiDevice } from '../drivers/sim/network/scpi-device.ts';
import { PROTOCOLS, serveBench } from '../drivers/sim/network/serve.ts';
import { World } from '../drivers/sim/network/world.ts';
import { NEVER } from '../drivers/waiting.ts';
import { createCampaign } from '../main/campaign/create.ts';
import { planById } from '../plans/plans.ts';
import { exampleIcs, resultsIn, scratchWorkbench } from './campaigns.ts';

/** Serves a conversation on loopback for one test. */
export async function served(conversation, protocol = 'socket') {
  const listener = await listen(conversation);
  onTestFinished(() => listener.close());
  return { ...listener, address: PROTOCOLS[protocol].address(listener.port) };
}

/** `meddle(command, reply)` may change or delay a reply, or throw to cut the link. */
export async function servedScpi(model, { protocol = 'socket', meddle = (_, reply) => reply } = {}) {
  const device = new ScpiDevice(model);
  const heard = [];
  async function respond(message) {
    heard.push(message.toString('latin1', 0, 80).trim());
    return meddle(heard.at(-1), await device.respond(message));
  }
  return { device, heard, ...(await served(PROTOCOLS[protocol].serve(respond), protocol)) };
}

export async function opened(driver, { address }, settings = {}, more = {}) {
  const { settings: schema, open, roles } = DRIVERS[driver];
  const connection = await open(
    { address, settings: schema.parse(settings), roles: roles.slice(0, 1), parts: {}, ...more },
    NEVER,
  );
  onTestFinished(() => connection.close().catch(() => undefined));
  return connection;
}

/** A world of just these devices. */
export function worldOf(devices) {
  return new World(
    Object.fromEntries(Object.entries(devices).map(([role, device]) => [role, { device, makeSafe: device.makeSafe }])),
  );
}

/** A carrier on a level of its own, so that gain, offset and time all show. */
export const knownVolts = (time, peak) => peak * (0.2 + 0.8 * Math.cos(2 * Math.PI * CARRIER_HZ * time));

export function knownSignal(peak = () => 1.5, sampleInterval = 2e-9) {
  async function capture({ duration }) {
    const [startTime, volts] = [-12e-6, peak()];
    const samples = new Float32Array(Math.round((duration - startTime) / sampleInterval));
    for (let index = 0; index < samples.length; index++)
      samples[index] = knownVolts(startTime + index * sampleInterval, volts);
    return { waveform: { name: '', samples, sampleInterval, startTime } };
  }
  return worldOf({ scope: { capture } });
}

export async function networkBench(options) {
  const world = new World({});
  const serving = await serveBench(world, options);
  onTestFinished(serving.close);
  const giving = (roles) => {
    const given = Object.entries(roles).map(([role, instrument]) => [role, { driver: 'instrument', instrument }]);
    return { ...serving.bench, roles: { ...serving.bench.roles, ...Object.fromEntries(given) } };
  };
  return { ...serving, world, giving };
}

export function startOn(bench, { ics = exampleIcs(), caseIds, workbench = scratchWorkbench(), ...options }) {
  const campaign = createCampaign(workbench.store, { plan: planById(ics.plan), ics, caseIds, bench });
  const runner = workbench.startRun(campaign.id, options);
  return { workbench, campaign, runner, results: () => resultsIn(workbench, campaign) };
}

export async function runOn(bench, options) {
  const run = startOn(bench, options);
  const { notice } = await run.runner.stopped;
  return { ...run, notice, results: run.results() };
}
