import { counted } from '../../../core/units.ts';
import { type CaptureFile, MAX_LIST_BYTES, type ReadOptions } from '../capture-file.ts';
import type { Source } from '../source.ts';
import { BLOCK, BYTE_ORDER_MAGIC, EVENT, LINKTYPE_ISO_14443, OPTION, PACKET_HEADER_BYTES } from './link-type.ts';
import { framesOf, type Sniffed } from './sniffed-frames.ts';

interface Packet {
  linkType: number;
  /** Whole seconds and their fraction stand apart, as one double cannot hold a date to the nanosecond. */
  seconds: number;
  fraction: number;
  offset: number;
  length: number;
}

const TICKS_BY_MAGIC = new Map([
  [0xa1b2c3d4, 1e6],
  [0xa1b23c4d, 1e9],
]);

function* pcapPackets(source: Source, file: DataView): Generator<Packet> {
  source.need(0, 24);
  const little = TICKS_BY_MAGIC.has(file.getUint32(0, true));
  const u32 = (at: number): number => file.getUint32(at, little);
  const [ticks, linkType] = [TICKS_BY_MAGIC.get(u32(0))!, u32(20) & 0xffff];
  for (let at = 24; at < source.size; at += 16 + u32(at + 8)) {
    source.need(at, 16);
    source.need(at + 16, u32(at + 8));
    yield { linkType, seconds: u32(at), fraction: u32(at + 4) / ticks, offset: at + 16, length: u32(at + 8) };
  }
}

function ticksPerSecond(file: DataView, from: number, to: number, little: boolean): bigint {
  for (let at = from; at + 8 <= to; at += 4 + 4 * Math.ceil(file.getUint16(at + 2, little) / 4)) {
    if (file.getUint16(at, little) !== OPTION.timeResolution) continue;
    const power = file.getUint8(at + 4);
    return (power & 0x80 ? 2n : 10n) ** BigInt(power & 0x7f);
  }
  return 1_000_000n;
}

function* pcapngPackets(source: Source, file: DataView): Generator<Packet> {
  let little = true;
  let interfaces: { linkType: number; ticks: bigint }[] = [];
  const u32 = (at: number): number => file.getUint32(at, little);
  for (let at = 0; at < source.size; at += u32(at + 4)) {
    source.need(at, 12);
    if (u32(at) === BLOCK.section) [little, interfaces] = [file.getUint32(at + 8, true) === BYTE_ORDER_MAGIC, []];
    const [kind, length] = [u32(at), u32(at + 4)];
    const check = (sound: unknown): void => {
      if (!sound) throw source.damaged(`the block at byte ${at} is malformed`);
    };
    source.need(at, length);
    const end = at + length - 4;
    check(length >= 12 && length % 4 === 0 && u32(end) === length);
    if (kind === BLOCK.interface) {
      check(length >= 20);
      interfaces.push({ linkType: file.getUint16(at + 8, little), ticks: ticksPerSecond(file, at + 16, end, little) });
    } else if (kind === BLOCK.enhancedPacket) {
      check(length >= 32 && interfaces[u32(at + 8)] && at + 28 + u32(at + 20) <= end);
      const { linkType, ticks } = interfaces[u32(at + 8)]!;
      const time = (BigInt(u32(at + 12)) << 32n) | BigInt(u32(at + 16));
      const [seconds, fraction] = [Number(time / ticks), Number(time % ticks) / Number(ticks)];
      yield { linkType, seconds, fraction, offset: at + 28, length: u32(at + 20) };
    } else if (kind === BLOCK.simplePacket) {
      check(length >= 16 && interfaces[0]);
      yield {
        linkType: interfaces[0]!.linkType,
        seconds: 0,
        fraction: 0,
        offset: at + 12,
        length: Math.min(u32(at + 8), length - 16),
      };
    }
  }
}

export function readPcap(source: Source, options: ReadOptions): CaptureFile {
  source.limitTo(MAX_LIST_BYTES);
  const file = source.view(0, source.size);
  const format = file.getUint32(0) === BLOCK.section ? 'pcapng' : 'pcap';
  const all = [...(format === 'pcap' ? pcapPackets : pcapngPackets)(source, file)];
  const packets = all.filter(({ linkType }) => linkType === LINKTYPE_ISO_14443);
  if (all[0] && !packets[0])
    throw source.error(`holds packets of link type ${all[0].linkType}, not ${LINKTYPE_ISO_14443} (ISO/IEC 14443)`);

  const sniffed = packets.flatMap(({ seconds, fraction, offset, length }, index): Sniffed[] => {
    const malformed = (): Error => source.damaged(`packet ${index + 1} is not an ISO/IEC 14443 event`);
    if (length < PACKET_HEADER_BYTES || file.getUint8(offset) !== 0) throw malformed();
    const [event, declared] = [file.getUint8(offset + 1), file.getUint16(offset + 2)];
    if (event < EVENT.pcdWithoutCrc || declared < length - PACKET_HEADER_BYTES) throw malformed();
    if (event === EVENT.fieldOn || event === EVENT.fieldOff || declared === 0) return [];
    const bytes = new Uint8Array(
      file.buffer,
      file.byteOffset + offset + PACKET_HEADER_BYTES,
      length - PACKET_HEADER_BYTES,
    );
    return [
      {
        start: seconds - packets[0]!.seconds + (fraction - packets[0]!.fraction),
        direction: event === EVENT.pcd || event === EVENT.pcdWithoutCrc ? 'pcd' : 'picc',
        bytes,
        crcDropped: event === EVENT.pcdWithoutCrc || event === EVENT.piccWithoutCrc,
        damage: bytes.length < declared ? `The capture kept ${bytes.length} of its ${declared} bytes.` : undefined,
      },
    ];
  });
  const { frames, notes } = framesOf(source, sniffed, options);
  notes.push('Packet times do not mark the edges of a frame, so timing is not judged.');
  if (all.length > packets.length)
    notes.push(`Passed over: ${counted(all.length - packets.length, 'packet')} of other link types.`);
  return { format, channels: [], frames, frameTiming: 'unreliable', notes };
}
