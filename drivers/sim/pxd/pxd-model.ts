// A device that is the simulated reader and the simulated card by turns.

import { CARD_FAULTS, type CardModel, SOUND_PLAIN_CARD } from '../card/card-model.ts';
import { type Fault, type Faults, faultsOfSlips } from '../fault.ts';
import { LATER_MODULATOR } from '../reader/modulator.ts';
import { READER_FAULTS, type ReaderModel, SOUND_READER } from '../reader/reader-model.ts';

const SLIPS = {
  'stays-in-pcd-mode': 'After losing a card, it leaves its field on for good',
  'restarts-in-pcd-mode': 'After losing a card, it resets its field and polls at once',
} as const;

/** In seconds. */
interface Alternation extends Partial<Record<keyof typeof SLIPS, true>> {
  /** PICC Mode lasts this long, and up to `piccModeSpread` more. */
  piccMode: number;
  piccModeSpread: number;
  /** How long a reader may leave it without a frame before it goes back to PCD Mode. */
  patience: number;
  /** From the end of a reader's field to the start of its own. */
  resumesAfter: number;
}

export type PxdModel = ReaderModel & CardModel & Alternation;

export const SOUND_PXD: PxdModel = {
  ...SOUND_READER,
  ...LATER_MODULATOR,
  ...SOUND_PLAIN_CARD,
  piccMode: 0.3,
  piccModeSpread: 0.1,
  patience: Infinity,
  resumesAfter: 0.35,
};

/** A fault that both modes know by one name bends both. */
const OF_BOTH_MODES = Object.entries(CARD_FAULTS).map(([name, card]): [string, Fault<PxdModel>] => {
  const reader = READER_FAULTS[name];
  const description = `${reader ? `As a reader: ${reader.description}. ` : ''}As a card: ${card.description}`;
  return [name, { description, changes: { ...reader?.changes, ...card.changes } }];
});

export const PXD_FAULTS: Faults<PxdModel> = {
  'long-cycle': { description: 'Its PICC Mode lasts up to 1.1 s', changes: { piccMode: 1 } },
  'short-picc-mode': {
    description: 'Its PICC Mode is shorter than its PCD Mode',
    changes: { piccMode: 5e-3, piccModeSpread: 8e-3 },
  },
  'steady-cycle': { description: 'Its PICC Mode varies by 3 ms only', changes: { piccModeSpread: 3e-3 } },
  'leaves-picc-mode': { description: 'A second without a command ends its PICC Mode', changes: { patience: 1 } },
  'slow-to-resume': { description: 'It needs 1.3 s to alternate again', changes: { resumesAfter: 1.3 } },
  ...faultsOfSlips(SLIPS),
  ...READER_FAULTS,
  ...Object.fromEntries(OF_BOTH_MODES),
};
