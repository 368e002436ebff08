import { z } from 'zod';
import { type Identity, identityOf } from '../../core/bench/identity.ts';
import type { Chamber } from '../../core/bench/roles.ts';
import { InstrumentError } from '../../core/errors.ts';
import { numberIn } from '../../core/schema.ts';
import { formatValue } from '../../core/units.ts';
import { defineDriver } from '../driver.ts';
import type { ByteStream } from '../visa/byte-stream.ts';
import { numberFrom } from '../visa/replies.ts';
import { linkSettings } from '../visa/scpi.ts';
import { MendingLink, openStream, readLine, sameAsBefore, streamAddress, writeText } from '../visa/stream-link.ts';
import { NEVER, pause } from '../waiting.ts';

const settings = z.strictObject({
  soakMinutes: numberIn(0, 1440, 'min')
    .default(15)
    .meta({ title: 'Soak time', description: 'It starts again whenever the temperature strays.' }),
  longestMinutes: numberIn(0, 1440, 'min')
    .default(180)
    .meta({ title: 'Give up after', description: 'Beyond the soak time.' }),
  leastCelsius: numberIn(-80, 25, '°C').default(-40).meta({ title: 'Lowest temperature' }),
  mostCelsius: numberIn(20, 180, '°C').default(85).meta({ title: 'Highest temperature' }),
  gapMs: numberIn(0, 5000, 'ms').default(500).meta({ title: 'Pause between commands' }),
  ...linkSettings.shape,
});

type Ask = (command: string, signal: AbortSignal) => Promise<string>;

function chamberOn(ask: Ask, set: z.output<typeof settings>): Chamber {
  const degrees = (celsius: number): string => formatValue(celsius, '°C');
  async function temperature(signal: AbortSignal): Promise<number> {
    const fields = (await ask('MON?', signal)).split(',');
    if (numberFrom(fields.at(-1)!, 'MON?') > 0) throw new InstrumentError('The chamber shows an alarm.');
    return numberFrom(fields[0]!, 'MON?');
  }
  return {
    async reach({ celsius, toleranceC }, signal) {
      if (!(celsius >= set.leastCelsius && celsius <= set.mostCelsius))
        throw new InstrumentError(
          `${degrees(celsius)} is outside the chamber’s limits of ${degrees(set.leastCelsius)} to ${degrees(set.mostCelsius)}.`,
        );
      await ask(`TEMP, S${celsius.toFixed(1)}`, signal);
      await ask('MODE,CONSTANT', signal);
      const soakMs = 60_000 * set.soakMinutes;
      const deadline = performance.now() + soakMs + 60_000 * set.longestMinutes;
      for (let settledAt: number | undefined; ; await pause(Math.max(10, set.gapMs), signal)) {
        const value = await temperature(signal);
        const now = performance.now();
        settledAt = Math.abs(value - celsius) <= toleranceC ? (settledAt ?? now) : undefined;
        if (settledAt !== undefined && now - settledAt >= soakMs)
          return { kind: 'reading', origin: 'instrument', value, unit: '°C' };
        if (now > deadline)
          throw new InstrumentError(`The chamber has not settled at ${degrees(celsius)}: it shows ${degrees(value)}.`);
      }
    },
  };
}

export const especDriver = defineDriver({
  title: 'Climate chamber, Espec',
  models: 'Espec chambers with a P300 controller.',
  cannot: 'It sets no humidity, and reads the chamber’s air, not the sample.',
  roles: ['chamber'],
  address: streamAddress('TCPIP::192.168.1.25::57732::SOCKET'),
  settings,
  async open({ address, settings: set, log }, signal) {
    const timeoutMs = 1000 * set.timeoutSeconds;
    let identity: Identity | undefined;
    let started = false;
    async function converse(stream: ByteStream, command: string, signal: AbortSignal): Promise<string> {
      await pause(set.gapMs, signal);
      stream.discard();
      await writeText(stream, `${command}\r\n`, { timeoutMs, signal }, log);
      const reply = await readLine(stream, { timeoutMs, signal }, log);
      const isRefused = command.endsWith('?') ? reply.startsWith('NA:') : !reply.startsWith('OK:');
      if (isRefused) throw new InstrumentError(`The chamber answers "${command}" with "${reply.slice(0, 60)}".`);
      return reply;
    }
    const link = new MendingLink(
      (signal) => openStream(address, { baudRate: set.baudRate }, { timeoutMs, signal }),
      async (stream, signal) => {
        const firmware = await converse(stream, 'ROM?', signal);
        identity = sameAsBefore(identity, identityOf({ maker: 'Espec', model: 'P300', firmware }));
      },
    );
    const ask: Ask = (command, signal) => {
      started ||= command === 'MODE,CONSTANT';
      return link.use(signal, (stream) => converse(stream, command, signal));
    };
    await link.use(signal, async () => undefined);
    return {
      identity: identity!,
      // A pause must not cost the temperature, so the chamber stops only when the run ends.
      players: { chamber: { device: chamberOn(ask, set) } },
      async close() {
        try {
          if (started) await ask('MODE,STANDBY', NEVER);
        } finally {
          await link.close();
        }
      },
    };
  },
});
