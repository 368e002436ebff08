// The cards behind vsmartcard's virtual reader. On a thread of their own, since calls into PC/SC block the caller's.
import { parentPort, workerData } from 'node:worker_threads';
import { FOR_EVER } from '../../adapter/wire.ts';
import { SOUND_CARD } from '../../sim/card/card-model.ts';
import { PassportApplication } from '../../sim/card/passport-application.ts';
import { listen } from '../../sim/network/listener.ts';

const passport = new PassportApplication(workerData.design, SOUND_CARD, workerData.sample);
const CARDS = {
  passport: { atr: '3B8180018080', process: (apdu) => passport.process(apdu).response },
  'T=0': {
    atr: '3B021450',
    process: (apdu) => Buffer.from(apdu[1] === 0xc0 ? `${'AB'.repeat(256)}9000` : '6100', 'hex'),
  },
};
const instructions = new Set();
let card = CARDS.passport;

/** vpcd sends a length, then an APDU or one byte: 0 off, 1 on, 2 reset, 4 for the ATR. */
async function beCard(stream) {
  for (;;) {
    const message = await stream.read((await stream.read(2, FOR_EVER)).readUInt16BE(), FOR_EVER);
    if (message.length > 1) instructions.add(message.toString('hex', 1, 2));
    if (message.length === 1 && message[0] !== 4) passport.reset();
    else {
      const reply = message.length === 1 ? Buffer.from(card.atr, 'hex') : card.process(message);
      await stream.write(Buffer.concat([Buffer.from([reply.length >> 8, reply.length & 0xff]), reply]), FOR_EVER);
    }
  }
}

for (const port of [40_000, 40_001]) await listen(beCard, port);
parentPort.on('message', (name) => {
  card = CARDS[name];
  parentPort.postMessage([...instructions]);
});
