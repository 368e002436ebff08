import type { Faults } from '../fault.ts';
import { ANTENNA_FAULTS, type AntennaModel, SOUND_ANTENNA } from './antenna.ts';
import { FIRMWARE_FAULTS, type FirmwareModel, SOUND_FIRMWARE } from './firmware/firmware-model.ts';
import { LATER_MODULATOR, MODULATOR_FAULTS, type ModulatorModel, SOUND_MODULATOR } from './modulator.ts';

export type ReaderModel = AntennaModel & ModulatorModel & FirmwareModel;

export const SOUND_READER: ReaderModel = { ...SOUND_ANTENNA, ...SOUND_MODULATOR, ...SOUND_FIRMWARE };

export const SOUND_GATE: ReaderModel = {
  ...SOUND_READER,
  ...LATER_MODULATOR,
  pollingPause: 30e-3,
  waitForCard: 4,
  extendedAtqb: true,
};

export const READER_FAULTS: Faults<ReaderModel> = { ...ANTENNA_FAULTS, ...MODULATOR_FAULTS, ...FIRMWARE_FAULTS };
