import { type Command, Option } from 'commander';
import { readJsonFile } from '../../../drivers/files/small-file.ts';
import { PROTOCOLS, SCOPES, type ServeOptions, serveBench } from '../../../drivers/sim/network/serve.ts';
import { World } from '../../../drivers/sim/network/world.ts';
import { simulatorOf } from '../../../drivers/sim/simulator.ts';
import { NEVER } from '../../../drivers/waiting.ts';
import { planById } from '../../../plans/plans.ts';
import { parseIcs } from '../../campaign/create.ts';
import { examplePath } from '../../paths.ts';
import { print, table, tell } from '../output.ts';
import { onShutdown } from '../shutdown.ts';
import { writerFor } from '../write-file.ts';

/** Until a run brings its own product: a reader that is polling, with the coil on it, so that there is something to see. */
async function firstWorld(): Promise<World> {
  const plan = planById('epassport-reader');
  const device = plan.simulatedDevice(parseIcs(plan, await readJsonFile(examplePath(plan.example))));
  const world = new World(simulatorOf(device).open([]));
  const position = 'fixture' in device ? device.fixture.positions[0] : undefined;
  if (position) await world.devices.positioner.moveTo(position, NEVER);
  await world.devices.hostLink.sendCommands({ type: 'A', bitRate: 106 }, NEVER);
  return world;
}

export function define(command: Command): void {
  command
    .description('serve the simulated bench as network instruments on 127.0.0.1, until Ctrl+C')
    .option('--bench-out <file>', 'write the bench file that reaches them')
    .addOption(
      new Option('--scope <make>', 'the oscilloscope’s dialect').choices(Object.keys(SCOPES)).default('keysight'),
    )
    .addOption(
      new Option('--protocol <name>', 'by which the bench file reaches it')
        .choices(Object.keys(PROTOCOLS))
        .default('socket'),
    )
    .option('--portmapper', 'answer on port 111 too, for other VXI-11 clients; needs the right to open it')
    .action(async ({ benchOut, ...options }: ServeOptions & { benchOut?: string }) => {
      const write = benchOut === undefined ? undefined : await writerFor(benchOut);
      const { bench, scopeAddresses, close } = await serveBench(await firstWorld(), options);
      const { promise: stopped, resolve } = Promise.withResolvers<void>();
      onShutdown(resolve);
      try {
        await write?.(`${JSON.stringify(bench, null, 2)}\n`);
        const rows = Object.entries(bench.instruments ?? {}).map(([name, { address }]) => [name, address]);
        print(command, { bench, scopeAddresses }, () => table([['Instrument', 'Address'], ...rows]));
        tell(`Serving SIMULATED instruments${benchOut ? ` for --bench ${benchOut}` : ''}. Ctrl+C ends it.`);
        await stopped;
      } finally {
        await close();
      }
    });
}
