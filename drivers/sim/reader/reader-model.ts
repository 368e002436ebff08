import type { Faults } from '../fault.ts';
import { ANTENNA_FAULTS, type AntennaModel, SOUND_ANTENNA } from './antenna.ts';
import { MODULATOR_FAULTS, type ModulatorModel, SOUND_MODULATOR } from './modulator.ts';

export type ReaderModel = AntennaModel & ModulatorModel;

export const SOUND_READER: ReaderModel = { ...SOUND_ANTENNA, ...SOUND_MODULATOR };

export const READER_FAULTS: Faults<ReaderModel> = { ...ANTENNA_FAULTS, ...MODULATOR_FAULTS };
