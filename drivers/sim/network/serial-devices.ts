// The instruments that have a serial line and no SCPI.
import { SIMULATED_MARK } from '../../../core/bench/identity.ts';
import { FOR_EVER } from '../../adapter/wire.ts';
import type { ByteStream } from '../../visa/byte-stream.ts';
import { NEVER } from '../../waiting.ts';
import type { Conversation } from './listener.ts';
import type { World } from './world.ts';

const [LF, CR] = [0x0a, 0x0d];
const LONGEST_LINE = 256;

async function answerLines(stream: ByteStream, end: number, answer: (line: string) => Promise<string>): Promise<never> {
  for (;;) {
    const line = (await stream.readUntil(end, LONGEST_LINE, FOR_EVER)).toString('latin1').trim();
    await stream.write(await answer(line), FOR_EVER);
  }
}

/** It takes a few readings to arrive, and then it is there. */
export function especChamber(world: World): Conversation {
  let [setPoint, celsius, mode, readings] = [23, 23, 'STANDBY', 0];
  async function answer(line: string): Promise<string> {
    const [, wanted] = /^TEMP, ?S(-?[\d.]+)$/.exec(line) ?? [];
    const [, newMode] = /^MODE, ?(CONSTANT|STANDBY)$/.exec(line) ?? [];
    if (line === 'ROM?') return `P3ARCCN ${SIMULATED_MARK}`;
    if (line === 'MON?') {
      if (mode === 'CONSTANT' && ++readings >= 3)
        celsius = (await world.devices.chamber.reach({ celsius: setPoint, toleranceC: 0 }, NEVER)).value;
      return `${celsius.toFixed(1)},,${mode},0`;
    }
    if (!wanted && !newMode) return 'NA:CMD_ERR';
    [setPoint, mode, readings] = [Number(wanted ?? setPoint), newMode ?? mode, 0];
    return `OK:${line}`;
  }
  return (stream) => answerLines(stream, LF, async (line) => `${await answer(line)}\r\n`);
}

export function nanoVna(world: World): Conversation {
  let points: { hz: number; text: string }[] = [];
  async function answer(line: string): Promise<string[]> {
    const [command, ...numbers] = line.split(' ');
    if (command === 'version') return [`1.2.0 ${SIMULATED_MARK}`];
    if (command === 'frequencies') return points.map(({ hz }) => hz.toFixed(0));
    if (command === 'data') return points.map(({ text }) => text);
    if (command !== 'scan') return [`${command}?`];
    const sweep = await world.devices.networkAnalyser.sweep(
      { startHz: Number(numbers[0]), stopHz: Number(numbers[1]) },
      NEVER,
    );
    const all = sweep.frequencyHz.map((hz, index) => ({
      hz,
      text: `${sweep.s11Real[index]!.toFixed(9)} ${sweep.s11Imaginary[index]!.toFixed(9)}`,
    }));
    points = all.filter((_, index) => index % ((all.length - 1) / 100) === 0);
    return [];
  }
  return (stream) => answerLines(stream, CR, async (line) => [line, ...(await answer(line)), 'ch> '].join('\r\n'));
}

/** Where the simulated reader lies on the positioner's bed. Homing ends at 0, with all travel below that. */
export const BED = { centreX: -200, centreY: -150, plateZ: -60 } as const;

export function grbl(world: World): Conversation {
  let [at, homed] = [[-5, -5, -5], false];
  async function answer(line: string): Promise<string> {
    if (line === '$I') return `[VER:1.1h.20190825:${SIMULATED_MARK}]\r\nok`;
    if (line === '$H') [at, homed] = [[0, 0, 0], true];
    if (!homed) return 'error:9';
    const move = /^G21 G90 G53 G1 X(\S+) Y(\S+) Z(\S+) F\S+$/.exec(line)?.slice(1).map(Number);
    if (!move && line !== '$H' && !line.startsWith('G4 ')) return 'error:20';
    if (move?.some((mm) => mm > 0)) return 'ALARM:2';
    at = move ?? at;
    const [xMm, yMm, zMm] = [at[0]! - BED.centreX, at[1]! - BED.centreY, at[2]! - BED.plateZ];
    // Over a card's assembly there is nothing to move.
    if (move)
      await world.devices.positioner
        .moveTo({ id: '', point: '', place: '', xMm, yMm, zMm }, NEVER)
        .catch(() => undefined);
    return 'ok';
  }
  return async (stream) => {
    for (let line = ''; line.length < LONGEST_LINE; ) {
      const character = (await stream.read(1, FOR_EVER)).toString('latin1');
      const say = (text: string): Promise<void> => stream.write(`${text}\r\n`, FOR_EVER);
      if (character === '\x18') {
        [line, homed] = ['', false];
        await say("\r\nGrbl 1.1h ['$' for help]\r\n[MSG:'$H'|'$X' to unlock]");
      } else if (character === '?')
        await say(`<${homed ? 'Idle' : 'Alarm'}|MPos:${at.map((mm) => mm.toFixed(3))}|FS:0,0>`);
      else if (character === '\n') {
        await say(await answer(line));
        line = '';
      } else if (character !== '!') line += character;
    }
  };
}
