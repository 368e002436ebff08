// How a short APDU travels over T=0 (ISO/IEC 7816-3:2006, 12.2).
import { InputError } from '../errors.ts';
import { fromHex, toHex } from '../hex.ts';
import { type CommandApdu, decodeApdu } from './apdu.ts';
import { isStatusByte, NULL_BYTE } from './session.ts';

/** Without P3. */
export const GET_RESPONSE = '00C00000';

/** Hexadecimal. `wanted` counts the bytes that the card is to send. */
export interface Tpdu {
  header: string;
  data: string;
  wanted: number;
}

/** A command that both T=0 and T=1 can carry. */
export function shortApduIn(hex: string): CommandApdu {
  const bytes = fromHex(hex);
  const apdu = decodeApdu(bytes);
  if (!apdu) throw new InputError('This is no command APDU: its length does not fit its Lc.');
  if (bytes.length >= 7 && bytes[4] === 0) throw new InputError('Use short lengths: T=0 cannot carry extended ones.');
  if (apdu.cla === 0xff || apdu.ins === NULL_BYTE || isStatusByte(apdu.ins))
    throw new InputError('CLA must not be FF, and INS must not be 6X or 9X.');
  return apdu;
}

export function tpduOf(hex: string): Tpdu {
  const { cla, ins, p1, p2, data, le = 0 } = shortApduIn(hex);
  const p3 = data ? data.length / 2 : le & 0xff;
  return { header: toHex([cla, ins, p1, p2, p3]), data, wanted: data ? 0 : le };
}
