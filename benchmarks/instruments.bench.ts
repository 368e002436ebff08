import { fork } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { withLiveView } from '../drivers/manual/live-view.ts';
import { codesIn } from '../drivers/scope/dialect.ts';
import { traceOf } from '../drivers/scope/oscilloscope.ts';
import { scopeDriver } from '../drivers/scope/scope-driver.ts';
import { linkSettings, Scpi } from '../drivers/visa/scpi.ts';
import { NEVER, pause } from '../drivers/waiting.ts';
import type { Benchmark, Result } from './benchmark.ts';
import type { Served } from './deep-scope.ts';

const ROUNDS = 9;
const LIVE_SECONDS = 3;

/** What any client has to do: ask, and keep the bytes. */
async function bareRead({ port, bytes }: Served): Promise<{ read(): Promise<Buffer>; close(): void }> {
  const socket = connect({ host: '127.0.0.1', port, noDelay: true });
  await once(socket, 'connect');
  const read = (): Promise<Buffer> =>
    new Promise((resolve) => {
      const block = Buffer.allocUnsafeSlow(bytes);
      let filled = 0;
      socket.removeAllListeners('data').on('data', (chunk: Buffer) => {
        filled += chunk.copy(block, filled);
        if (filled === bytes) resolve(block);
      });
      socket.write('CURV?\n');
    });
  return { read, close: () => socket.destroy() };
}

async function downloads(served: Served): Promise<Result[]> {
  const bare = await bareRead(served);
  const sessions = await Promise.all(
    served.addresses.map(([, address]) => Scpi.open({ address, settings: linkSettings.parse({}) }, NEVER)),
  );
  const block = await sessions[0]!.block('CURV?', NEVER);
  const raw = {
    codes: codesIn(block, Int16Array, served.points),
    gain: 1e-4,
    bias: 0,
    sampleInterval: 1e-9,
    startTime: 0,
  };
  const contenders = [
    bare.read,
    () => traceOf('', raw, { from: 0, to: 1 }, 5),
    ...sessions.map((scpi) => () => scpi.block('CURV?', NEVER)),
  ];
  const best = contenders.map(() => Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, work] of contenders.entries()) {
      const start = performance.now();
      await work();
      best[index] = Math.min(best[index]!, performance.now() - start);
    }
  }
  bare.close();
  await Promise.all(sessions.map((scpi) => scpi.close()));
  const [bareMs, voltsMs, ...ours] = best as [number, number, ...number[]];
  return [
    { what: 'A bare socket read of 10 million points', value: bareMs, unit: 'ms' },
    ...served.addresses.map(([name], index) => ({
      what: `The download, ${name}`,
      value: ours[index]! / bareMs,
      unit: '× bare',
      ...(name === 'socket' && { atMost: 2 }),
    })),
    { what: 'Turning the codes into volts, afterwards', value: voltsMs, unit: 'ms' },
  ];
}

async function liveView({ liveAddress: address }: Served): Promise<Result> {
  const { players, close } = await scopeDriver.open(
    { address, settings: scopeDriver.settings.parse({}), roles: ['scope'], parts: {} },
    NEVER,
  );
  let updates = 0;
  const operator = withLiveView(
    { ask: () => pause(1000 * LIVE_SECONDS, NEVER) as Promise<never>, showLive: () => updates++ },
    players.scope?.device,
  );
  await operator.ask({ instruction: '' }, () => undefined, NEVER);
  await close();
  return { what: 'The live view', value: updates / LIVE_SECONDS, unit: 'updates/s', atLeast: 10 };
}

export const benchmark: Benchmark = {
  title: 'an oscilloscope over loopback, against a bare socket',
  async run() {
    const server = fork(join(import.meta.dirname, 'deep-scope.ts'));
    try {
      const [served] = (await once(server, 'message')) as [Served];
      return [...(await downloads(served)), await liveView(served)];
    } finally {
      server.kill();
    }
  },
};
