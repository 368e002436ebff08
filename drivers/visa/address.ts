// VISA resource names (VPP-4.3, 4.3.1).
import { InputError } from '../../core/errors.ts';

export type Address =
  | { kind: 'socket'; host: string; port: number }
  /** `port` is that of the core channel, where the portmapper is not to be asked. */
  | { kind: 'vxi11'; host: string; device: string; port?: number }
  | { kind: 'hislip'; host: string; device: string; port: number }
  | { kind: 'vicp'; host: string; port: number }
  | { kind: 'serial'; path: string }
  | { kind: 'library'; resource: string };

const HISLIP_PORT = 4880;
const VICP_PORT = 1861;
const HOST = String.raw`(?:\[(?<v6>[\da-f:.]+(?:%\w+)?)\]|(?<name>[\w.-]+))`;
const form = (pattern: string): RegExp => new RegExp(`^${pattern}$`, 'i');

const SOCKET = form(String.raw`TCPIP\d*::${HOST}::(?<port>\d+)::SOCKET`);
const LAN = form(
  String.raw`TCPIP\d*::${HOST}(?:,(?<port>\d+))?(?:::(?!INSTR$|SOCKET$)(?<device>[a-z][\w,]*))?(?:::INSTR)?`,
);
const VICP = form(String.raw`VICP::${HOST}(?:,(?<port>\d+))?(?:::INSTR)?`);
const SERIAL = form(String.raw`(?:ASRL(?<path>\d+|COM\d+|/.+?)(?:::INSTR)?|(?<bare>COM\d+|/dev/.+))`);
const LIBRARY = form(String.raw`(?:USB|GPIB)\d*(?:::[\w.-]+)+`);

function portOf(digits: string): number {
  const port = Number(digits);
  if (port >= 1 && port <= 65_535) return port;
  throw new InputError(`${digits} is not a port: it must be from 1 to 65535.`);
}

function serialPath(name: string): string {
  if (!/^\d+$/.test(name)) return name;
  return process.platform === 'win32' ? `COM${name}` : `/dev/ttyS${Math.max(0, Number(name) - 1)}`;
}

export function parseAddress(text: string): Address {
  const address = text.trim();
  const network = (SOCKET.exec(address) ?? LAN.exec(address) ?? VICP.exec(address))?.groups;
  if (network) {
    const host = network.v6 ?? network.name!;
    const port = network.port === undefined ? undefined : portOf(network.port);
    if (SOCKET.test(address)) return { kind: 'socket', host, port: port! };
    if (VICP.test(address)) return { kind: 'vicp', host, port: port ?? VICP_PORT };
    const { device = 'inst0' } = network;
    const [, hislip, ownPort] = /^(hislip\d*)(?:,(\d+))?$/i.exec(device) ?? [];
    if (hislip)
      return { kind: 'hislip', host, device: hislip, port: ownPort ? portOf(ownPort) : (port ?? HISLIP_PORT) };
    return { kind: 'vxi11', host, device, port };
  }
  const serial = SERIAL.exec(address)?.groups;
  if (serial) return { kind: 'serial', path: serialPath(serial.path ?? serial.bare!) };
  if (LIBRARY.test(address)) return { kind: 'library', resource: address };
  throw new InputError(
    `"${address}" is not a VISA address. Write TCPIP::host::INSTR, TCPIP::host::5025::SOCKET, ASRL3::INSTR, or the USB or GPIB address that your VISA library shows.`,
  );
}
