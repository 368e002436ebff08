// What pcap and pcapng files of ISO/IEC 14443 share. A packet is a version (0), an event, a big-endian u16 length and
// the frame.

export const LINKTYPE_ISO_14443 = 264;
export const PACKET_HEADER_BYTES = 4;

export const EVENT = {
  pcd: 0xfe,
  picc: 0xff,
  pcdWithoutCrc: 0xfa,
  piccWithoutCrc: 0xfb,
  fieldOn: 0xfc,
  fieldOff: 0xfd,
} as const;

export const BLOCK = { section: 0x0a0d0d0a, interface: 1, simplePacket: 3, enhancedPacket: 6 } as const;
export const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
export const OPTION = { comment: 1, timeResolution: 9 } as const;
