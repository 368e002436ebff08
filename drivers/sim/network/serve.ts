// The simulated bench as instruments on 127.0.0.1, and the bench file that reaches them.
import type { BenchConfig, InstrumentConfig } from '../../../core/bench/bench-config.ts';
import { SIMULATED_MARK } from '../../../core/bench/identity.ts';
import { ROLES, type Role } from '../../../core/bench/roles.ts';
import { closingOnFailure } from '../../driver.ts';
import { PORTMAPPER } from '../../visa/rpc.ts';
import { adapter } from './adapter.ts';
import { keysightGenerator, tektronixGenerator, VOLTS_PER_A_PER_M } from './generators.ts';
import { hislip, portmapper, type Responder, rawSocket, vicp, vxi11 } from './lan.ts';
import { type Conversation, type Listener, LOOPBACK, listen } from './listener.ts';
import { ena, multimeter, sourceMeter } from './meters.ts';
import { pn532 } from './pn532.ts';
import { keysightScope, rigolScope, rohdeSchwarzScope, tektronixScope } from './scopes.ts';
import { type DeviceModel, ScpiDevice } from './scpi-device.ts';
import { BED, especChamber, grbl, nanoVna } from './serial-devices.ts';
import { lecroyScope, olderSiglentScope, siglentScope } from './wavedesc-scopes.ts';
import type { World } from './world.ts';

export const SCOPES = {
  keysight: keysightScope,
  tektronix: tektronixScope,
  'rohde-schwarz': (world) => rohdeSchwarzScope(world, 'RTB2004'),
  'rohde-schwarz-rto': (world) => rohdeSchwarzScope(world, 'RTO'),
  rigol: (world) => rigolScope(world, 'DS1104Z'),
  'rigol-dho': (world) => rigolScope(world, 'DHO924'),
  siglent: siglentScope,
  'siglent-x-e': olderSiglentScope,
  lecroy: lecroyScope,
} satisfies Record<string, (world: World) => DeviceModel>;

interface Protocol {
  serve(respond: Responder): Conversation;
  address(port: number): string;
}

export const PROTOCOLS = {
  socket: { serve: rawSocket, address: (port) => `TCPIP::${LOOPBACK}::${port}::SOCKET` },
  vxi11: { serve: vxi11, address: (port) => `TCPIP::${LOOPBACK},${port}::inst0::INSTR` },
  hislip: { serve: hislip, address: (port) => `TCPIP::${LOOPBACK}::hislip0,${port}::INSTR` },
  vicp: { serve: vicp, address: (port) => `VICP::${LOOPBACK},${port}::INSTR` },
} satisfies Record<string, Protocol>;

export interface ServeOptions {
  scope?: keyof typeof SCOPES;
  /** Of the oscilloscope, in the bench file. It answers on all of them. */
  protocol?: keyof typeof PROTOCOLS;
  /** Also answers on port 111, where other VXI-11 clients ask. That takes privileges. */
  portmapper?: boolean;
}

export interface ServedBench {
  bench: BenchConfig;
  /** The oscilloscope's, by protocol. */
  scopeAddresses: Record<string, string>;
  listeners: Listener[];
  close(): Promise<void>;
}

/** The adapter plays the rest: among them the field generator, since a real one would make an exposure last its minutes. */
const OWN_INSTRUMENTS: Partial<Record<Role, string>> = {
  scope: 'Oscilloscope',
  meter: 'Multimeter',
  chamber: 'Chamber',
  networkAnalyser: 'ENA',
};

function othersIn(world: World): [name: string, Conversation, Omit<InstrumentConfig, 'address'>][] {
  const scpi = (model: DeviceModel): Conversation => rawSocket(new ScpiDevice(model).respond);
  const settings = { voltsPerAPerM: VOLTS_PER_A_PER_M, mostVolts: 1 };
  return [
    ['Multimeter', scpi(multimeter(world)), { driver: 'multimeter' }],
    ['Chamber', especChamber(world), { driver: 'espec', settings: { soakMinutes: 0, gapMs: 0 } }],
    ['ENA', scpi(ena(world)), { driver: 'ena' }],
    ['Adapter', adapter(world), { driver: 'adapter' }],
    [
      'Keysight generator',
      scpi(keysightGenerator(world)),
      { driver: 'generator', settings, uses: { scope: 'Oscilloscope' } },
    ],
    ['Tektronix generator', scpi(tektronixGenerator(world)), { driver: 'generator', settings }],
    ['Keithley 2400', scpi(sourceMeter(world, '2400')), { driver: 'source-meter' }],
    ['Keithley 2450', scpi(sourceMeter(world, '2450')), { driver: 'source-meter' }],
    ['NanoVNA', nanoVna(world), { driver: 'nanovna' }],
    ['Positioner', grbl(world), { driver: 'grbl', settings: { ...BED, reachX: 190, reachY: 140 } }],
    ['PN532', pn532(world), { driver: 'pn532' }],
  ];
}

export function serveBench(
  world: World,
  { scope = 'keysight', protocol = 'socket', ...options }: ServeOptions = {},
): Promise<ServedBench> {
  const listeners: Listener[] = [];
  const close = async (): Promise<void> => void (await Promise.all(listeners.map((listener) => listener.close())));
  async function portFor(conversation: Conversation, port?: number): Promise<number> {
    listeners.push(await listen(conversation, port));
    return listeners.at(-1)!.port;
  }
  return closingOnFailure({ close }, async () => {
    const { respond } = new ScpiDevice(SCOPES[scope](world));
    const scopeAddresses: Record<string, string> = {};
    for (const [name, { serve, address }] of Object.entries(PROTOCOLS)) {
      const port = await portFor(serve(respond));
      scopeAddresses[name] = address(port);
      if (name !== 'vxi11' || !options.portmapper) continue;
      await portFor(portmapper(port), PORTMAPPER.port);
      scopeAddresses[name] = `TCPIP::${LOOPBACK}::INSTR`;
    }
    const marks = { serial: SIMULATED_MARK, simulated: true };
    const instruments: Record<string, InstrumentConfig> = {
      Oscilloscope: {
        driver: 'scope',
        address: scopeAddresses[protocol]!,
        settings: { trigger: 'external', pickUpChannel: 3 },
        ...marks,
      },
    };
    for (const [name, conversation, { driver, ...config }] of othersIn(world))
      instruments[name] = {
        driver,
        address: PROTOCOLS.socket.address(await portFor(conversation)),
        ...config,
        ...marks,
      };
    const roles = ROLES.map((role) => [role, { driver: 'instrument', instrument: OWN_INSTRUMENTS[role] ?? 'Adapter' }]);
    const name = 'Simulated network bench';
    const bench: BenchConfig = {
      format: 'cardbench-bench',
      version: 1,
      name,
      instruments,
      roles: Object.fromEntries(roles),
      faults: [],
    };
    return { bench, scopeAddresses, listeners, close };
  });
}
