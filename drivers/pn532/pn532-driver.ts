import { z } from 'zod';
import { TESTER_ABILITIES } from '../../core/bench/card-roles.ts';
import { type Identity, identityOf } from '../../core/bench/identity.ts';
import { InstrumentError } from '../../core/errors.ts';
import { defineDriver } from '../driver.ts';
import { FRAME_ABILITIES, frameTester } from '../frame-tester.ts';
import type { ByteStream } from '../visa/byte-stream.ts';
import { linkSettings } from '../visa/scpi.ts';
import { MendingLink, openStream, sameAsBefore, streamAddress } from '../visa/stream-link.ts';
import { ACK, FROM_CHIP, FROM_HOST, frameOf, readFrame } from './frames.ts';
import { type Chip, COMMANDS, radioOn } from './radio.ts';

const BAUD_RATE = 115_200;
const WAKE_UP = Buffer.concat([Buffer.from([0x55, 0x55]), Buffer.alloc(14)]);
const PN532 = 0x32;

export const pn532Driver = defineDriver({
  title: 'PN532 card tester',
  models: 'A PN532 board on a serial port, switched to HSU.',
  cannot: 'It works at 106 kbit/s in its own field, shapes no waveform, keeps no exact delay and times nothing.',
  roles: ['cardTester'],
  address: streamAddress('ASRL/dev/ttyUSB0::INSTR'),
  settings: z.strictObject({ timeoutSeconds: linkSettings.shape.timeoutSeconds }),
  can: (ability) => FRAME_ABILITIES.includes(ability) || ability === TESTER_ABILITIES.singleBits,
  async open({ address, settings, log }, signal) {
    const timeoutMs = 1000 * settings.timeoutSeconds;
    let identity: Identity | undefined;

    async function converse(stream: ByteStream, command: readonly number[], signal: AbortSignal): ReturnType<Chip> {
      const [wait, frame] = [{ timeoutMs, signal }, frameOf([FROM_HOST, ...command])];
      stream.discard();
      log?.('sent', frame);
      const start = performance.now();
      await stream.write(frame, wait);
      if ((await readFrame(stream, wait)).length > 0)
        throw new InstrumentError('The PN532 did not acknowledge a command.');
      const response = await readFrame(stream, wait);
      const onTheWire = (10 * (frame.length + response.length)) / BAUD_RATE;
      const seconds = (performance.now() - start) / 1000 - onTheWire;
      log?.('received', response);
      if (response[0] !== FROM_CHIP || response[1] !== command[0]! + 1)
        throw new InstrumentError('The PN532 refused a command.');
      return { data: response.subarray(2), seconds };
    }

    const link = new MendingLink(
      (signal) => openStream(address, { baudRate: BAUD_RATE }, { timeoutMs, signal }),
      async (stream, signal) => {
        // An ACK from the host ends whatever the chip was still doing.
        await stream.write(Buffer.concat([WAKE_UP, ACK]), { timeoutMs, signal });
        await converse(stream, [COMMANDS.sam, 0x01], signal);
        const { data } = await converse(stream, [COMMANDS.version], signal);
        if (data[0] !== PN532) throw new InstrumentError(`${stream.name} is not a PN532.`);
        // A real chip ends after four bytes. The simulator goes on to say what it is.
        const firmware = `${data[1]}.${data[2]} ${data.toString('latin1', 4)}`;
        identity = sameAsBefore(identity, identityOf({ maker: 'NXP', model: 'PN532', firmware }));
      },
    );
    await link.use(signal, async () => undefined);
    const radio = radioOn((command, signal) => link.use(signal, (stream) => converse(stream, command, signal)));
    return { identity: identity!, players: { cardTester: frameTester(radio) }, close: () => link.close() };
  },
});
