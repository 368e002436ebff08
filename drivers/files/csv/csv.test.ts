import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { damaged } from '../testing/damage.ts';
import { orRefusal, read, scratchReader, valuesOf } from '../testing/read.ts';

const VOLTS = Array.from({ length: 60 }, (_, index) => Number(Math.sin(index + 1).toFixed(3)));
const timeAt = (index) => -1e-7 + index * 4e-9;
const rows = (row, volts = VOLTS) => volts.map((value, index) => `${row(timeAt(index), value, index)}\n`).join('');
const plain = (time, volts) => `${time.toExponential(6)},${volts.toExponential(3)}`;
const european = (text) => text.replaceAll(',', ';').replaceAll('.', ',');
const CLEAN = `Time (s),CH1 (V)\n${rows(plain)}`;

function expectClean({ channels, notes }, startTime = -1e-7) {
  expect(valuesOf(channels[0])).toEqual(VOLTS);
  expect(channels[0].sampleInterval / 4e-9).toBeCloseTo(1, 6);
  expect(channels[0].startTime).toBeCloseTo(startTime, 13);
  expect(notes).toEqual([]);
}

describe('a maker’s table', () => {
  const beside = (settings) => rows((time, volts, index) => `${settings[index] ?? ',,'},${plain(time, volts)},`);
  test.each([
    ['CSV', '1', rows(plain)],
    ['CSV', 'ch1', `nr,time,ch1\n${rows((time, volts, index) => `${index},${plain(time, volts)}`)}`],
    ['CSV', 'u', `,t,u\n${rows((time, volts, index) => `${index},${plain(time, volts)}`)}`],
    ['CSV', 'u', `u_mV,time_ns\n${rows((time, volts) => `${Math.round(volts * 1e3)},${Math.round(time * 1e9)}`)}`],
    ['CSV', '1', rows((time, volts) => `${volts},${time}`)],
    ['CSV', 'u', `t（ns）,u（mV）\n${rows((time, volts) => `${Math.round(time * 1e9)},${Math.round(volts * 1e3)}`)}`],
    [
      'CSV',
      'CH1',
      `CH1,X,Start,Increment\nVolt,Sequence,-1.08e-07,4e-09\n${rows((_, volts, index) => `${volts},${index + 2}`)}`,
    ],
    ['Keysight CSV', '3', `x-axis,3\nsecond,Volt\n${rows(plain)}`],
    [
      'Keysight CSV',
      '1',
      `Revision:,0\nPoints:,60\nXInc:,4E-09\nXOrg:,-1E-07\nXUnits:,second\nYUnits:,Volt\nData:,\n${rows((_, volts) => `,${volts}`)}`,
    ],
    ['Tektronix CSV', 'CH2', `Model,MSO64\nSample Interval,4e-9\nRecord Length,60\n\nTIME,CH2\n${rows(plain)}`],
    ['Tektronix CSV', 'CH1', beside(['Record Length,60,Points', 'Sample Interval,4e-9,s', 'Source,CH1,'])],
    ['Rohde & Schwarz CSV', 'C1', `in s,C1 in V\n${rows(plain)}`],
    [
      'Rigol CSV',
      'CH1',
      `X,CH1,Start,Increment,\nSequence,Volt,-1.08e-07,4e-09,\n${rows((_, volts, index) => `${index + 2},${volts},`)}`,
    ],
    ['Rigol CSV', 'CH1', `Time(s),CH1V\n${rows(plain)}`],
    [
      'Rigol CSV',
      'CH1',
      `CH1V,t0 =-1.000000e-07, tInc = 4.000000e-09,\n${rows((_, volts) => `${volts.toExponential(6)},,`)}`,
    ],
    [
      'Siglent CSV',
      '1',
      `Record Length,Analog:60\nSample Rate,250000000.0\nVertical Scale,CH1: 0.05\nSecond,Volt\n${rows(plain)}`,
    ],
    [
      'Siglent CSV',
      'CH3',
      `Record Length,Analog:60\nVertical Units,V,\nModel,SDS824X HD\nSource,CH3\nSecond,Value\n${rows(plain)}`,
    ],
    [
      'Siglent CSV',
      'CH1',
      `Record Length,60,,Source,CH1\nSample Interval,4e-9,,Second,Volt\n${beside(['Vertical Scale,CH1:1.00,'])}`,
    ],
    [
      'LeCroy CSV',
      'Ampl',
      `LECROYWR8254,1,Waveform\nSegments,1,SegmentSize,60\nSegment,TrigTime,TimeSinceSegment1\n#1,01-Jan-2026 10:00:00,0\nTime,Ampl\n${rows(plain)}`,
    ],
    [
      'PicoScope CSV',
      'Channel A',
      european(
        `Time,Channel A\n(us),(mV)\n\n${rows((time, volts) => `${(time * 1e6).toFixed(8)},${(volts * 1e3).toFixed(8)}`)}`,
      ),
    ],
    [
      'PicoScope CSV',
      'Kanal A',
      `Zeit\tKanal A\n(ms)\t(V)\n\n${rows((time, volts) => `${(time * 1e3).toFixed(8)}\t${volts}`)}`,
    ],
  ])('%#: %s', async (format, name, text) => {
    const file = await read(text);
    expectClean(file);
    expect([file.format, file.channels.map((channel) => channel.name)]).toEqual([format, [name]]);
  });

  test('whose time starts again is segmented', async () => {
    const [channel] = (await read(`${CLEAN}${rows(plain)}${CLEAN}`)).channels;
    expect([channel.samples.length, channel.segmentStarts, channel.sampleInterval]).toEqual([180, [0, 60, 120], 4e-9]);
  });

  test('with a time column for each channel keeps them apart', async () => {
    const { channels } = await read(
      `TIME,CH1,,TIME,CH2\n${rows((time, volts) => `${plain(time, volts)},,${plain(2 * time, volts)}`)}`,
    );
    expect(channels.map(({ name, sampleInterval }) => [name, sampleInterval])).toEqual([
      ['CH1', 4e-9],
      ['CH2', 8e-9],
    ]);
  });

  test.each([
    ['∞', 1],
    ['-Infinity', -1],
    ['9.9E+37', 1],
  ])('that reports an overload as %s is clipped', async (cell, value) => {
    const { channels } = await read(
      `Time,A,B\n${rows((time, volts, index) => `${time},${index === 5 ? cell : volts},${volts}`)}`,
    );
    expect([channels[0].samples[5], channels[0].clipped, channels[1].clipped]).toEqual([value, true, undefined]);
  });

  test.each(['', 'NaN', '9.91E+37'])('with "%s" for a sample has a gap', async (cell) => {
    const [{ samples }] = (await read(rows((time, volts, index) => `${time},${index % 30 === 0 ? cell : volts}`)))
      .channels;
    expect([samples.length, samples[0], samples[30]]).toEqual([60, Number.NaN, Number.NaN]);
  });

  test('of a spectrum is refused', async () => {
    await expect(read(`Frequency (Hz),Level (dBm)\n${rows(plain)}`)).rejects.toThrow(/spectrum/);
  });
});

describe('a table saved again', () => {
  const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
  const micro = `Time (µs),CH1\n${rows((time, volts) => `${(time * 1e6).toFixed(3)},${volts}`)}`;
  test.each([
    ['with a byte-order mark', `\ufeff${rows(plain)}`],
    ['as UTF-16 with tabs', utf16(CLEAN.replaceAll(',', '\t').replaceAll('\n', '\r\n'))],
    ['as big-endian UTF-16', utf16(micro).swap16()],
    ['in Windows-1252', Buffer.from(micro, 'latin1')],
    ['with its µ lost', micro.replace('µ', '?')],
    ['with CR alone', CLEAN.replaceAll('\n', '\r')],
    ['with semicolons and decimal commas', european(CLEAN)],
    [
      'with decimal commas in quotes',
      european(CLEAN)
        .replace(/[^;\n]+/g, '"$&"')
        .replaceAll(';', ','),
    ],
    ['aligned with spaces', rows((time, volts) => `  ${time.toExponential(6)}    ${volts.toFixed(3)}`)],
    ['with title rows', `sep=,\nReader 7, 2026-03-01,\n2026,\n\n${CLEAN}`],
    ['with blank rows', CLEAN.replaceAll('\n', '\n,\n\n')],
    ['with true minus signs', CLEAN.replaceAll('-', '−')],
    ['with a column of remarks', `Time,CH1,Remark\n${rows((time, volts) => `${plain(time, volts)},"seen, fine"`)}`],
    ['without its last line end', CLEAN.trimEnd()],
  ])('%s reads the same', async (_, content) => expectClean(await read(content)));

  test('as one column with decimal commas is one channel', async () => {
    expectClean(
      await read(
        rows((_, volts) => String(volts).replace('.', ',')),
        { sampleRateHz: 250e6 },
      ),
      0,
    );
  });

  test('with text below says that it was passed over', async () => {
    expect((await read(`${CLEAN}\nSaved by the night shift\n`)).notes).toEqual([
      'Passed over: the text from line 63 on.',
    ]);
  });

  test('gives back any numbers in any notation', async () => {
    const read = scratchReader();
    const notation = fc.constantFrom(
      String,
      (value) => value.toExponential(18),
      (value) => value.toExponential(9).toUpperCase(),
      (value) => value.toFixed(15),
    );
    const volts = fc.array(fc.float({ min: -1000, max: 1000, noNaN: true }), { minLength: 3, size: 'medium' });
    const locale = fc.constantFrom(
      (text) => text,
      european,
      (text) => text.replaceAll(',', '\t'),
      (text) => text.replaceAll(',', ', '),
    );
    const property = fc.asyncProperty(volts, notation, locale, async (values, write, localise) => {
      const [{ samples }] = (await read(localise(rows((time, value) => `${write(time)},${write(value)}`, values))))
        .channels;
      expect([...samples].map((value) => value + 0)).toEqual(
        values.map((value) => Math.fround(Number(write(value))) + 0),
      );
    });
    await fc.assert(property, { numRuns: 200 });
  });

  test.each(['utf8', 'utf16le'])('loses no row at the joins of a long file in %s', async (encoding) => {
    const volts = Array.from({ length: 40_000 }, (_, index) => (index < 500 || index > 39_000 ? 0.123456 : index % 7));
    const text = rows((time, value) => `${time.toExponential(6)},${value}\r`, volts);
    const shares = [];
    const { channels } = await read(Buffer.from(text, encoding), { onProgress: (share) => shares.push(share) });
    expect(channels[0].samples).toEqual(Float32Array.from(volts));
    expect([shares.length > 2, shares.at(-1), shares]).toEqual([true, 1, shares.toSorted()]);
    await expect(read(Buffer.from(`${text}oops,1\r\n${text}`, encoding))).rejects.toThrow('line 40001 has "oops"');
  });
});

describe('the time base', () => {
  test.each([
    ['one column', rows((_, volts) => volts)],
    ['two signals', rows((_, volts) => `${volts},${-volts}`)],
    ['a counter', `Sample,CH1\n${rows((_, volts, index) => `${index},${volts}`)}`],
  ])('is asked for where a file has only %s', async (_, text) => {
    await expect(read(text)).rejects.toThrow(/no time base.*Give the sample rate/);
    expectClean(await read(text, { sampleRateHz: 250e6 }), 0);
  });

  test('is asked for where times are rounded too coarsely, unless the header has it', async () => {
    const text = rows((time, volts) => `${(time + 2e-5).toExponential(2)},${volts}`);
    await expect(read(text)).rejects.toThrow(/rounded too coarsely.*Give the sample rate/);
    for (const file of [
      await read(text, { sampleRateHz: 250e6 }),
      await read(`Sample Interval,4e-9\nTIME,CH1\n${text}`),
    ]) {
      expect([file.channels[0].sampleInterval, valuesOf(file.channels[0])]).toEqual([4e-9, VOLTS]);
      expect(file.notes).toEqual([expect.stringMatching(/rounded too coarsely/)]);
    }
  });

  test('stands rounding that cannot hide a row', async () => {
    const { channels } = await read(rows((_, volts, index) => `${(index * 2.5e-9).toFixed(9)},${volts}`));
    expect(channels[0].sampleInterval / 2.5e-9).toBeCloseTo(1, 2);
  });

  test('is refused if any one row is missing', async () => {
    const read = scratchReader();
    const property = fc.asyncProperty(fc.integer({ min: 2, max: 59 }), async (row) => {
      await expect(read(CLEAN.split('\n').toSpliced(row, 1).join('\n'))).rejects.toThrow(
        `uneven time steps: the step to row ${row} `,
      );
    });
    await fc.assert(property, { numRuns: 30 });
  });

  test('is refused if it drifts, or runs backwards', async () => {
    await expect(
      read(rows((time, volts, index) => plain(time + Math.max(0, index - 30) * 1e-10, volts))),
    ).rejects.toThrow(/drift/);
    await expect(read(rows((time, volts, index) => plain(index === 40 ? timeAt(38) : time, volts)))).rejects.toThrow(
      /backwards at row 41/,
    );
  });

  test('of uneven rows is resampled at a given rate, and a long hole stays a gap', async () => {
    const times = [0, 1, 3, 4, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 60, 61];
    const { channels, notes } = await read(`t (ns),u\n${times.map((time) => `${time}.000,${2 * time}\n`).join('')}`, {
      sampleRateHz: 1e9,
    });
    expect(valuesOf(channels[0])).toEqual(
      Array.from({ length: 62 }, (_, time) => (time > 18 && time < 60 ? Number.NaN : 2 * time)),
    );
    expect(notes).toEqual([expect.stringMatching(/resampled/)]);
  });
});

describe('a table that is cut or damaged', () => {
  test('is refused wherever a row is cut', async () => {
    const read = scratchReader();
    for (let cut = 2; cut <= CLEAN.split('\n').at(-2).length; cut++)
      await expect(read(CLEAN.slice(0, -cut)), `${cut}`).rejects.toThrow(/truncated/);
  });

  test('is refused, or carries a note, where its numbers keep to no form', async () => {
    await expect(read(`${rows((time, volts) => `${time},${volts / 1e3}`)}1.4e-7,1.5`)).rejects.toThrow(/truncated/);
    expect((await read(`${rows((time, volts) => `${time},${volts}`)}1.4e-7,0.5`)).notes).toEqual([
      expect.stringMatching(/no line end/),
    ]);
  });

  test.each([
    ['Record Length,61\nTIME,CH1\n', /announces 61 rows, but has 60/],
    ['Record Length,1e9\nTIME,CH1\n', /more than it has room for/],
  ])('is refused if its header announces more', (header, message) =>
    expect(read(header + rows(plain))).rejects.toThrow(message),
  );

  test.each([
    ['-2e-8,1.2x3', 'line 21 has "1.2x3"'],
    ['-2e-8,1,2', 'line 21 has more numbers'],
    [',1', 'row 21 of its table has no time'],
  ])('names the row %s', (row, message) =>
    expect(read(rows((time, volts, index) => (index === 20 ? row : plain(time, volts))))).rejects.toThrow(message),
  );

  test.each(['Time,CH1\n', '\n\n', 'Dear lab,\nplease test\n3\nreaders.\nThank you,\nthe maker\n'])(
    'has no rows in %j',
    (text) => expect(read(text)).rejects.toThrow(/no rows of samples/),
  );

  test('is read or refused, and never gains rows', async () => {
    const read = scratchReader();
    const property = fc.asyncProperty(damaged(Buffer.from(CLEAN)), async (bytes) => {
      expect((await orRefusal(read(bytes)))?.channels[0].samples.length ?? 0).toBeLessThanOrEqual(60);
    });
    await fc.assert(property, { numRuns: 300 });
  });
});
