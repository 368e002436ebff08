// The other end of the instruments benchmark, in a process of its own. Its deep record is ready made, so that only the
// link and the client are timed.
import { CARRIER_HZ } from '../core/iso14443/constants.ts';
import { listen } from '../drivers/sim/network/listener.ts';
import { ScpiDevice } from '../drivers/sim/network/scpi-device.ts';
import { PROTOCOLS, SCOPES } from '../drivers/sim/network/serve.ts';
import { World } from '../drivers/sim/network/world.ts';
import { blockOf } from '../drivers/visa/replies.ts';

export interface Served {
  points: number;
  /** Of the whole reply. */
  bytes: number;
  /** Of the raw socket. */
  port: number;
  addresses: [protocol: string, address: string][];
  liveAddress: string;
}

const POINTS = 10e6;
const carrier = (index: number): number => Math.sin(2 * Math.PI * CARRIER_HZ * index * 1e-9);
const codes = new Int16Array(POINTS).map((_, index) => 20_000 * carrier(index));
const reply = Buffer.concat([blockOf(new Uint8Array(codes.buffer)), Buffer.from('\n')]);
const respond = async (message: Buffer): Promise<Buffer> =>
  message.includes('*IDN?') ? Buffer.from('Example,Deep,SIMULATED,1\n') : reply;
const ports = await Promise.all(Object.values(PROTOCOLS).map(async ({ serve }) => (await listen(serve(respond))).port));

const waveform = {
  name: '',
  samples: new Float32Array(4000).map((_, index) => carrier(index)),
  sampleInterval: 1e-9,
  startTime: -2e-6,
};
const world = new World({
  scope: { device: { capture: async () => ({ kind: 'capture', origin: 'simulated', waveform }) } },
});
const live = await listen(PROTOCOLS.socket.serve(new ScpiDevice(SCOPES.keysight(world)).respond));

process.send?.({
  points: POINTS,
  bytes: reply.length,
  port: ports[0]!,
  addresses: Object.entries(PROTOCOLS).map(([name, { address }], index) => [name, address(ports[index]!)]),
  liveAddress: PROTOCOLS.socket.address(live.port),
} satisfies Served);
