// The simulated reader's firmware and a card emulator, at the two ends of a virtual line.
import type { CardEmulator } from '../../../core/bench/roles.ts';
import { InstrumentError } from '../../../core/errors.ts';
import type { BitRate } from '../../../core/iso14443/constants.ts';
import { AS_CARD } from '../../../core/iso14443/dialect.ts';
import type { Frame } from '../../../core/iso14443/frame.ts';
import { rateCodeOf } from '../../../core/iso14443/parameters.ts';
import { playScenario } from '../../../core/scenario/play.ts';
import type { ApduChannel } from '../../../core/test-management/host-link.ts';
import { testerOn } from '../air.ts';
import { VirtualLine } from '../virtual-line.ts';
import { Firmware, type Transmitter } from './firmware/firmware.ts';
import type { FirmwareModel } from './firmware/firmware-model.ts';
import { Radio } from './firmware/radio.ts';

export interface World extends Transmitter {
  celsius(): number;
  /** Of the card in the field, in V peak. */
  loadModulationV(): number;
}

export interface ReaderInAir {
  /** The reader's host interface. */
  channel: ApduChannel;
  emulator: CardEmulator;
}

export function readerInAir(model: FirmwareModel, bitRates: readonly BitRate[], world: World): ReaderInAir {
  function isAudible({ bitRate }: Frame): boolean {
    const loss = model.lossPerDoubling * rateCodeOf(bitRate) + model.lossPerKelvin * Math.abs(world.celsius() - 23);
    return world.loadModulationV() >= model.sensitivityV * (1 + loss);
  }
  function freshStart(): { line: VirtualLine<Frame>; firmware: Firmware } {
    const line = new VirtualLine<Frame>();
    return { line, firmware: new Firmware(new Radio(model, { line, isAudible }), bitRates, world) };
  }

  let { line, firmware } = freshStart();
  line.tester.leave();
  let playing: Promise<{ frames: Frame[]; end: number }> | undefined;

  return {
    channel: (command) => firmware.answer(command),
    emulator: {
      async arm(scenario, signal) {
        ({ line, firmware } = freshStart());
        playing = playScenario(scenario, AS_CARD, testerOn(line.tester), signal).finally(line.tester.leave);
        // A failure is for `collect` to report, which is not called after a cancellation.
        playing.catch(() => undefined);
      },
      async collect() {
        if (!playing) throw new InstrumentError('The card emulator has no scenario.');
        line.device.leave();
        return { kind: 'trace', origin: 'simulated', ...(await playing) };
      },
    },
  };
}
