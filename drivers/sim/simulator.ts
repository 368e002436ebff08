import type { Players } from '../../core/bench/bench.ts';
import type { SimulatedDevice } from '../../core/bench/simulated-device.ts';
import { cardBench } from './card/card-bench.ts';
import { CARD_FAULTS, PASSPORT_FAULTS, SOUND_CARD, SOUND_PLAIN_CARD } from './card/card-model.ts';
import { contactCardBench } from './contact/card-bench.ts';
import { CONTACT_CARD_FAULTS, SOUND_CONTACT_CARD } from './contact/card-model.ts';
import { contactReaderBench } from './contact/reader-bench.ts';
import { CONTACT_READER_FAULTS, SOUND_CONTACT_READER } from './contact/reader-model.ts';
import { type Faults, withFaults } from './fault.ts';
import { pxdBench } from './pxd/pxd-bench.ts';
import { PXD_FAULTS, SOUND_PXD } from './pxd/pxd-model.ts';
import { readerBench } from './reader/reader-bench.ts';
import { READER_FAULTS, SOUND_GATE, SOUND_READER } from './reader/reader-model.ts';

export interface Simulator {
  faults: { name: string; description: string }[];
  /** A fresh world with the named faults built in. */
  open(faults: readonly string[]): Players;
}

function simulator<Model>(sound: Model, faults: Faults<Model>, bench: (model: Model) => Players): Simulator {
  return {
    faults: Object.entries(faults).map(([name, { description }]) => ({ name, description })),
    open: (names) => bench(withFaults(sound, faults, names)),
  };
}

export function simulatorOf(device: SimulatedDevice): Simulator {
  switch (device.kind) {
    case 'contactless-reader':
      return simulator(device.gate ? SOUND_GATE : SOUND_READER, READER_FAULTS, (model) => readerBench(device, model));
    case 'contact-card':
      return simulator(SOUND_CONTACT_CARD, CONTACT_CARD_FAULTS, (model) => contactCardBench(device, model));
    case 'contact-reader':
      return simulator(SOUND_CONTACT_READER, CONTACT_READER_FAULTS, (model) => contactReaderBench(device, model));
    case 'contactless-card':
      return device.application.kind === 'passport'
        ? simulator(SOUND_CARD, PASSPORT_FAULTS, (model) => cardBench(device, model))
        : simulator(SOUND_PLAIN_CARD, CARD_FAULTS, (model) => cardBench(device, model));
    case 'pxd':
      return simulator(SOUND_PXD, PXD_FAULTS, (model) => pxdBench(device, model));
  }
}
