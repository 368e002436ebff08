// Protocol and parameters selection (ISO/IEC 7816-3:2006, 9).
import { xorOf } from './parameters.ts';

export const PPSS = 0xff;

export interface Pps {
  protocol: number;
  /** PPS1, coded as TA1. */
  rate?: number;
  pps2?: number;
  pps3?: number;
}

const OPTIONAL = ['rate', 'pps2', 'pps3'] as const;

export function ppsLength(pps0 = 0): number {
  return 3 + OPTIONAL.filter((_, bit) => pps0 & (0x10 << bit)).length;
}

export function encodePps(pps: Pps): Uint8Array {
  const pps0 = OPTIONAL.reduce((sum, name, bit) => (pps[name] === undefined ? sum : sum | (0x10 << bit)), pps.protocol);
  const bytes = [PPSS, pps0, ...OPTIONAL.flatMap((name) => pps[name] ?? [])];
  return Uint8Array.from([...bytes, xorOf(bytes)]);
}

/** Undefined if PPSS, the length, the reserved bit or PCK is wrong. */
export function decodePps(bytes: Uint8Array): Pps | undefined {
  const [ppss, pps0 = 0] = bytes;
  if (ppss !== PPSS || pps0 & 0x80 || bytes.length !== ppsLength(pps0) || xorOf(bytes) !== 0) return undefined;
  const pps: Pps = { protocol: pps0 & 15 };
  let at = 2;
  for (const [bit, name] of OPTIONAL.entries()) if (pps0 & (0x10 << bit)) pps[name] = bytes[at++];
  return pps;
}

/** The protocol is echoed, and each optional byte is echoed or left out. */
export function confirms(response: Pps, request: Pps): boolean {
  return (
    response.protocol === request.protocol &&
    OPTIONAL.every((name) => response[name] === undefined || response[name] === request[name])
  );
}
