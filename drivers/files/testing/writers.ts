// Writes small files as each maker lays them out. Every writer takes signed codes of eight bits, and stores
// code × 0.02 − 0.5 volts, at 2 ns a sample from −1 µs.

export const [GAIN, BIAS, INTERVAL, START] = [0.02, -0.5, 2e-9, -1e-6];
export const voltsOf = (codes) => codes.map((code) => Number((code * GAIN + BIAS).toPrecision(5)) + 0);

const BYTES = { Int8: 1, Uint8: 1, Int16: 2, Uint16: 2, Int32: 4, Uint32: 4, Float32: 4, Float64: 8 };

/** `fields` are [offset, type, value], where the type is a DataView's or 'text'. */
export function struct(size, fields, little = true) {
  const bytes = Buffer.alloc(size);
  const view = new DataView(bytes.buffer, bytes.byteOffset, size);
  for (const [at, type, value] of fields) {
    if (type === 'text') bytes.write(value, at, 'latin1');
    else view[`set${type}`](at, value, little);
  }
  return bytes;
}

export function array(type, values, little = true) {
  return struct(
    values.length * BYTES[type],
    values.map((value, index) => [index * BYTES[type], type, value]),
    little,
  );
}

export function wav(data, { tag = 1, bits = 16, channels = 1, rate = 1e7 } = {}) {
  const header = struct(44, [
    [0, 'text', 'RIFF'],
    [4, 'Uint32', 36 + data.length],
    [8, 'text', 'WAVEfmt '],
    [16, 'Uint32', 16],
    [20, 'Uint16', tag],
    [22, 'Uint16', channels],
    [24, 'Uint32', rate],
    [32, 'Uint16', (channels * bits) / 8],
    [34, 'Uint16', bits],
    [36, 'text', 'data'],
    [40, 'Uint32', data.length],
  ]);
  return Buffer.concat([header, data]);
}

/** `waveforms` are { label, codes, segment }. */
export function keysightBin(waveforms, cookie = 'AG10') {
  const extra = cookie.endsWith('03') ? 4 : 0;
  const parts = waveforms.flatMap(({ label, codes, segment = 0 }) => [
    struct(140, [
      [0, 'Uint32', 140],
      [4, 'Uint32', 1],
      [8, 'Uint32', 1],
      [12, 'Uint32', codes.length],
      [32, 'Float64', INTERVAL],
      [40, 'Float64', cookie.startsWith('RG') ? -START : START],
      [112, 'text', label],
      [136, 'Uint32', segment],
    ]),
    struct(12 + extra, [
      [0, 'Uint32', 12 + extra],
      [4, 'Uint16', 1],
      [6, 'Uint16', 4],
      [8, 'Uint32', 4 * codes.length],
    ]),
    array('Float32', voltsOf(codes)),
  ]);
  return Buffer.concat([
    struct(12 + extra, [
      [0, 'text', cookie],
      [8 + extra, 'Uint32', waveforms.length],
    ]),
    ...parts,
  ]);
}

export function lecroyTrc(codes, { wide = false, little = true, segments = 1 } = {}) {
  const factor = wide ? 256 : 1;
  const data = array(
    wide ? 'Int16' : 'Int8',
    codes.map((code) => code * factor),
    little,
  );
  const fields = [
    [0, 'text', 'WAVEDESC'],
    [16, 'text', 'LECROY_2_3'],
    [32, 'Uint16', +wide],
    [34, 'Uint16', +little],
    [36, 'Int32', 346],
    [48, 'Int32', 16 * segments],
    [60, 'Int32', data.length],
    [116, 'Int32', codes.length],
    [144, 'Int32', segments],
    [156, 'Float32', GAIN / factor],
    [160, 'Float32', -BIAS],
    [176, 'Float32', INTERVAL],
    [180, 'Float64', START],
  ];
  return Buffer.concat([Buffer.from('#9000000000'), struct(346 + 16 * segments, fields, little), data]);
}

export function tektronixIsf(codes, { long = false } = {}) {
  const data = long
    ? array(
        'Int16',
        codes.map((code) => code * 256),
        false,
      )
    : array('Int8', codes);
  const preamble = long
    ? `:WFMPRE:BYT_NR 2;BN_FMT RI;BYT_OR MSB;NR_PT ${codes.length};WFID "Ch2; DC";PT_FMT Y;XINCR ${INTERVAL};PT_OFF 500;XZERO 0;YMULT ${GAIN / 256};YZERO 0;YOFF 6400;YUNIT "V";:CURVE `
    : `:WFMP:BYT_N 1;BN_F RI;BYT_O MSB;NR_P ${codes.length};PT_F Y;XIN ${INTERVAL};XZE ${START};PT_O 0;YMU ${GAIN};YOF 0;YZE ${BIAS};:CURV `;
  return Buffer.concat([Buffer.from(`${preamble}#${String(data.length).length}${data.length}`), data]);
}

export function tektronixWfm(frames, { version = 3, little = true } = {}) {
  const [vertical, horizontal, curve] = [
    [166, 478, 790],
    [168, 480, 792],
    [168, 488, 808],
  ][version - 1];
  const [headerBytes, dataBytes] = [curve + 30 + 54 * (frames.length - 1), 2 * frames[0].length];
  const fields = [
    [0, 'text', `${little ? '\x0f\x0f' : '\xf0\xf0'}:WFM#00${version}`],
    [15, 'Uint8', 2],
    [16, 'Uint32', headerBytes],
    [72, 'Uint32', frames.length - 1],
    [122, 'Uint32', 2],
    [vertical, 'Float64', GAIN / 256],
    [vertical + 8, 'Float64', BIAS],
    [horizontal, 'Float64', INTERVAL],
    [horizontal + 8, 'Float64', START],
    [curve + 14, 'Uint32', 4],
    [curve + 18, 'Uint32', 4 + dataBytes],
    [curve + 22, 'Uint32', 8 + dataBytes],
  ];
  const words = frames.flatMap((codes) => [99, 99, ...codes, 99, 99].map((code) => code * 256));
  return Buffer.concat([struct(headerBytes, fields, little), array('Int16', words, little)]);
}

const quantity = (at, value) => [
  [at, 'Float64', value * 1000],
  [at + 8, 'Uint32', 7],
];

/** Channel 2 alone is on, behind a 10:1 probe. */
export function siglentBin(codes, version) {
  if (version === 1) {
    const fields = [
      [4, 'Uint32', 1],
      ...quantity(0x20, GAIN * 2.5),
      ...quantity(0x60, -BIAS / 10),
      ...quantity(0xd4, -START / 7),
      [0xf4, 'Uint32', codes.length],
      ...quantity(0xf8, 1 / INTERVAL),
      [0x124, 'Float64', 10],
    ];
    return Buffer.concat([
      struct(0x800, fields),
      array(
        'Uint8',
        codes.map((code) => code + 128),
      ),
    ]);
  }
  const [shift, headerBytes] = version === 4 ? [4, 0x1000] : [0, 0x800];
  const fields = [
    [8, 'Uint32', 1],
    ...quantity(0x3c, GAIN * (version === 2 ? 2.5 : 3)),
    ...quantity(0xdc, -BIAS / 10),
    ...quantity(0x198, -START / (version === 2 ? 7 : 5)),
    ...quantity(0x1c0, 0),
    [0x1e8, 'Uint32', codes.length],
    ...quantity(0x1ec, 1 / INTERVAL),
    [0x248, 'Float64', 10],
    [0x260, 'Uint8', 1],
    [0x268, 'Int32', 10],
    [0x270, 'Int32', 30 * 256],
  ].map(([at, ...rest]) => [at + shift, ...rest]);
  const header = struct(headerBytes, [[0, 'Uint32', version], [4, 'Uint32', shift && headerBytes], ...fields]);
  return Buffer.concat([
    header,
    array(
      'Uint16',
      codes.map((code) => (code + 128) * 256),
    ),
  ]);
}

export function siglentRecords(codes) {
  const record = struct(264, [
    [4, 'Uint32', 264],
    [0x10, 'text', 'C1'],
    [0x60, 'Float64', -START / INTERVAL],
    [0x68, 'Float64', INTERVAL],
    [0xb0, 'Float64', 128 - BIAS / GAIN],
    [0xb8, 'Float64', GAIN],
    [0xf8, 'Uint32', codes.length],
    [0x100, 'Uint32', codes.length],
  ]);
  const header = struct(108, [
    [0, 'Uint32', 6],
    [4, 'Uint16', 108],
    [8, 'text', 'SDS1002X-E'],
    [104, 'Uint32', 1],
  ]);
  return Buffer.concat([
    header,
    record,
    array(
      'Uint8',
      codes.map((code) => code + 128),
    ),
  ]);
}

/** One writer for each layout of a single channel. */
export const SCOPE_WRITERS = {
  'Keysight AG10': (codes) => keysightBin([{ label: '1', codes }]),
  'Keysight AG03': (codes) => keysightBin([{ label: '1', codes }], 'AG03'),
  'Rigol RG01': (codes) => keysightBin([{ label: '', codes }], 'RG01'),
  'Rigol RG03': (codes) => keysightBin([{ label: 'CH1', codes }], 'RG03'),
  'LeCroy bytes': (codes) => lecroyTrc(codes),
  'LeCroy big-endian words': (codes) => lecroyTrc(codes, { wide: true, little: false }),
  'Tektronix .isf with short keys': (codes) => tektronixIsf(codes),
  'Tektronix .isf with long keys': (codes) => tektronixIsf(codes, { long: true }),
  'Tektronix .wfm 1, big-endian': (codes) => tektronixWfm([codes], { version: 1, little: false }),
  'Tektronix .wfm 2': (codes) => tektronixWfm([codes], { version: 2 }),
  'Tektronix .wfm 3': (codes) => tektronixWfm([codes]),
  'Siglent 1': (codes) => siglentBin(codes, 1),
  'Siglent 2': (codes) => siglentBin(codes, 2),
  'Siglent 3': (codes) => siglentBin(codes, 3),
  'Siglent 4': (codes) => siglentBin(codes, 4),
  'Siglent 6': siglentRecords,
};
