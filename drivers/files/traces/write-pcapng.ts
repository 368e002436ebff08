import { fromHex } from '../../../core/hex.ts';
import type { Frame } from '../../../core/iso14443/frame.ts';
import { BLOCK, BYTE_ORDER_MAGIC, EVENT, LINKTYPE_ISO_14443, OPTION } from './link-type.ts';

function words(...values: number[]): Uint8Array {
  return new Uint8Array(Uint32Array.from(values).buffer);
}

function padded(bytes: Uint8Array): Uint8Array {
  return Buffer.concat([bytes], 4 * Math.ceil(bytes.length / 4));
}

function block(kind: number, ...parts: Uint8Array[]): Uint8Array {
  const body = Buffer.concat(parts.map(padded));
  return Buffer.concat([words(kind, body.length + 12), body, words(body.length + 12)]);
}

/** One option, and the mark that ends a list of them. */
function soleOption(code: number, value: Uint8Array): Uint8Array {
  return Buffer.concat([words(code | (value.length << 16)), padded(value), words(0)]);
}

function packetBlock(frame: Frame, origin: number): Uint8Array {
  const bytes = fromHex(frame.hex);
  const packet = Buffer.concat([
    Uint8Array.of(0, EVENT[frame.direction], bytes.length >> 8, bytes.length & 0xff),
    bytes,
  ]);
  const nanoseconds = Math.round((frame.start - origin) * 1e9);
  const comment = [`Type ${frame.type}, ${frame.bitRate} kbit/s.`, frame.damage].filter(Boolean).join(' ');
  const header = words(0, Math.floor(nanoseconds / 2 ** 32), nanoseconds % 2 ** 32, packet.length, packet.length);
  return block(BLOCK.enhancedPacket, header, packet, soleOption(OPTION.comment, Buffer.from(comment)));
}

/** Frames as Wireshark dissects them. Packet times cannot be negative, so an earlier first frame moves them all. */
export function writePcapng(frames: readonly Frame[]): Uint8Array {
  const origin = frames.reduce((earliest, { start }) => Math.min(earliest, start), 0);
  const [version, unknownLength, nanoseconds] = [1, [0xffffffff, 0xffffffff], Uint8Array.of(9)];
  return Buffer.concat([
    block(BLOCK.section, words(BYTE_ORDER_MAGIC, version, ...unknownLength)),
    block(BLOCK.interface, words(LINKTYPE_ISO_14443, 0), soleOption(OPTION.timeResolution, nanoseconds)),
    ...frames.filter(({ hex }) => hex !== '').map((frame) => packetBlock(frame, origin)),
  ]);
}
