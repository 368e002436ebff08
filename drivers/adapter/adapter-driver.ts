import { z } from 'zod';
import type { Player } from '../../core/bench/bench.ts';
import { programIn } from '../../core/bench/bench-config.ts';
import { type Identity, identityOf } from '../../core/bench/identity.ts';
import { ROLES } from '../../core/bench/roles.ts';
import { InstrumentError, messageOf } from '../../core/errors.ts';
import { numberIn, parseOrExplain } from '../../core/schema.ts';
import { type Connection, defineDriver } from '../driver.ts';
import { linkSettings } from '../visa/scpi.ts';
import { MendingLink, openStream, parseStreamAddress, sameAsBefore } from '../visa/stream-link.ts';
import { NEVER } from '../waiting.ts';
import { checkedResult, checkPortResult } from './evidence.ts';
import { Peer } from './peer.ts';
import { startProgram, wordsOf } from './program.ts';
import { PROTOCOL, type Request, SIMULATOR_MODEL } from './wire.ts';

const text = z.string().optional();
const helloSchema = z.object({
  protocol: z.literal(PROTOCOL, `This version of cardbench speaks protocol ${PROTOCOL}.`),
  identity: z.object({ maker: text, model: z.string(), serial: text, firmware: text }),
  simulated: z.boolean().optional(),
  roles: z.record(z.string(), z.object({ abilities: z.union([z.literal('all'), z.array(z.string())]).default([]) })),
});
type Hello = z.output<typeof helloSchema>;
type Call = (request: Request, signal: AbortSignal) => Promise<unknown>;

function remoteDevice(role: string, call: Call): object {
  return new Proxy(
    {},
    {
      get(_, name) {
        if (typeof name !== 'string' || name === 'then') return undefined;
        return async (...args: unknown[]) => {
          const signalAt = args.findIndex((arg) => arg instanceof AbortSignal);
          const params = args.filter((_, index) => index !== signalAt);
          const signal = (args[signalAt] as AbortSignal | undefined) ?? NEVER;
          const result = await call({ method: `${role}.${name}`, params, signalAt }, signal);
          checkPortResult(role, name, result);
          return checkedResult(result);
        };
      },
    },
  );
}

function connectionOf(hello: Hello, identity: Identity, call: Call): Omit<Connection, 'close'> {
  // One call serves all of its roles.
  let makingSafe: Promise<unknown> | undefined;
  async function makeSafe(): Promise<void> {
    makingSafe ??= call({ method: 'makeSafe', params: [] }, NEVER).finally(() => {
      makingSafe = undefined;
    });
    await makingSafe;
  }
  const players = Object.entries(hello.roles).map(([role, { abilities }]): [string, Player<object>] => [
    role,
    {
      device: remoteDevice(role, call),
      can: (ability) => abilities === 'all' || abilities.includes(ability),
      makeSafe,
    },
  ]);
  const loadSimulation: Connection['loadSimulation'] = async (device, faults, signal) =>
    void (await call({ method: 'simulate', params: [device, faults] }, signal));
  return {
    identity,
    players: Object.fromEntries(players),
    ...(identity.simulated && identity.model === SIMULATOR_MODEL && { loadSimulation }),
  };
}

export const adapterDriver = defineDriver({
  title: 'Adapter',
  models: 'Any equipment, behind a program of the laboratory’s that speaks the adapter protocol.',
  cannot: 'What it can do is known once its connection has been tested.',
  roles: ROLES,
  address: {
    label: 'Socket, serial port or program',
    example: 'TCPIP::127.0.0.1::7000::SOCKET, or program:python3 adapter.py',
    check: (address) => (programIn(address) === undefined ? parseStreamAddress(address) : wordsOf(programIn(address)!)),
  },
  settings: linkSettings.extend({
    timeoutSeconds: numberIn(0.05, 3600, 's').default(60).meta({ title: 'Time-out' }),
  }),
  async open({ address, settings, log }, signal) {
    const timeoutMs = 1000 * settings.timeoutSeconds;
    const program = programIn(address);
    let [hello, identity]: [Hello?, Identity?] = [];
    const link = new MendingLink(
      async (signal) =>
        new Peer(
          await (program
            ? startProgram(program, log)
            : openStream(address, { baudRate: settings.baudRate }, { timeoutMs, signal })),
          log,
        ),
      async (peer, signal) => {
        const reply = await peer.call({ method: 'hello', params: [{ protocol: PROTOCOL }] }, { timeoutMs, signal });
        try {
          hello = parseOrExplain(helloSchema, reply, 'The adapter’s answer to hello');
        } catch (error) {
          throw new InstrumentError(messageOf(error));
        }
        identity = sameAsBefore(identity, {
          ...identityOf(hello.identity),
          ...(hello.simulated && { simulated: true }),
        });
      },
    );
    const peer = (signal: AbortSignal): Promise<Peer> => link.use(signal, async (open) => open);
    await peer(signal);
    const call: Call = async (request, signal) => (await peer(signal)).call(request, { timeoutMs, signal });
    return { ...connectionOf(hello!, identity!, call), close: () => link.close() };
  },
});
