// The smallest useful adapter (docs/adapters.md). It plays the climate chamber for a room that nothing controls: it waits
// until a thermometer shows the temperature that a step wants. The thermometer is a file that holds thousandths of a
// degree, as Linux offers for a 1-Wire sensor.
//
//   "address": "program:node examples/thermometer-adapter.js /sys/bus/w1/devices/28-0123456789ab/temperature"
import { readFile } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';

const [sensor] = process.argv.slice(2);
const send = (message) => console.log(JSON.stringify(message));
const running = new Map();

const methods = {
  hello: () => ({ protocol: 1, identity: { model: 'File thermometer' }, roles: { chamber: { abilities: [] } } }),

  // A tester would switch its field or supply off here.
  makeSafe() {},

  async 'chamber.reach'([{ celsius, toleranceC }], { id, signal }) {
    for (;;) {
      const value = Number.parseInt(await readFile(sensor, 'utf8'), 10) / 1000;
      if (Number.isNaN(value)) throw new Error(`${sensor} holds no temperature.`);
      if (Math.abs(value - celsius) <= toleranceC) return { kind: 'reading', value, unit: '°C' };
      send({ id, busy: true });
      await sleep(100, undefined, { signal });
    }
  },
};

async function answer({ id, method, params }) {
  running.set(id, new AbortController());
  try {
    if (!Object.hasOwn(methods, method)) throw new Error(`This adapter has no ${method}.`);
    send({ id, result: await methods[method](params, { id, signal: running.get(id).signal }) });
  } catch (error) {
    send({ id, error: error.message });
  }
  running.delete(id);
}

for await (const line of createInterface({ input: process.stdin })) {
  const request = JSON.parse(line);
  if (request.method === 'cancel') running.get(request.params[0])?.abort();
  else answer(request);
}

// The end of the input means that cardbench has gone, perhaps without a word.
methods.makeSafe();
process.exit();
