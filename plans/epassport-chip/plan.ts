import type { ContactlessCardDesign } from '../../core/bench/simulated-device.ts';
import { toHex } from '../../core/hex.ts';
import { encodeApdu } from '../../core/iso7816/apdu.ts';
import { CARRIER_HZ } from '../../core/iso14443/constants.ts';
import type { Plan } from '../../core/plan/plan.ts';
import { AMD_7 } from '../limit-sets/standards.ts';
import { apduIn, capabilityOf } from '../shared/ics-fields.ts';
import { FUNCTION_CHECKS } from './cases/function-checks.ts';
import { LAYER_1 } from './cases/layer-1.ts';
import { LAYER_2 } from './cases/layer-2.ts';
import { PROTOCOL } from './cases/protocol.ts';
import { type ChipDeclarations, type ChipIcs, chipDeclarations, mrzOf, mrzProblems, resonanceRangeOf } from './ics.ts';
import { CHIP_LIMITS } from './limits.ts';

function simulatedPassport(ics: ChipIcs): ContactlessCardDesign {
  const { types, identifier, accessControl, authentication, commands } = ics.declarations;
  const [lowest, highest] = resonanceRangeOf(ics) ?? [CARRIER_HZ, CARRIER_HZ];
  const plainHex = (command: string): string => toHex(encodeApdu(apduIn(command)));
  return {
    kind: 'contactless-card',
    types,
    rates: capabilityOf(ics.declarations.bitRates),
    randomIdentifier: identifier === 'random',
    resonanceHz: (lowest + highest) / 2,
    application: {
      kind: 'passport',
      access: accessControl.filter((each) => each === 'bac' || each === 'pace'),
      activeAuthentication: authentication.includes('active'),
      mrzBySample: Object.fromEntries(ics.samples.map(({ id }) => [id, mrzOf(ics, id)])),
      ownCommands: commands.eac.map(plainHex),
      slowCommand: commands.wtx && plainHex(commands.wtx),
    },
  };
}

export const epassportChip: Plan<ChipDeclarations> = {
  id: 'epassport-chip',
  title: 'ePassport chip',
  standards: [`${AMD_7}, Annex L`, 'ICAO Doc 9303, parts 10 to 12'],
  declarations: chipDeclarations,
  crossCheck: mrzProblems,
  example: 'epassport-chip.ics.json',
  limits: CHIP_LIMITS,
  ambient: { celsius: [20, 26], humidityPercent: [25, 75], source: 'Table L.1' },
  cases: [...LAYER_1, ...LAYER_2, ...PROTOCOL, ...FUNCTION_CHECKS],
  readings: [
    'One evaluation (L.2.4) is one sample under one combination of parameters. In L.4.2 and L.4.3 it holds five runs, and succeeds only if all do.',
    'The annex gives no tolerances for the bench. Temperature is kept to ± 3 °C, field strength to ± 1 %, pause times to one carrier period, residual carrier to ± 3 points, modulation index to ± 0.5 points and Type B edges to ± 10 %. The calibration coil is taken to give 0.32 V rms for each A/m, a recalled figure.',
    'The times of Tables L.10 to L.12 are carrier periods, between the 10 % and 90 % points of the pause. The “95 %” of Table L.9 is sent with 4 % of the carrier left. At 50 °C, the conditions for 7.5 A/m use 6.0 A/m.',
    'Every request comes 10 ms after the field, as in L.5.2. A chip of both types is not tested with a request of its other type, which it would answer.',
    'The annex cites the step tables of Annex G, which were not at hand. L.6 follows the state diagrams and block rules of ISO/IEC 14443-3 and -4. PPS without PPS1 and the scenarios with a bad block number are left out, as the annex asks.',
    'Where editions differ, both ways pass: a block or PPS in the ACTIVE state of Type A, and WUPB for another AFI in HALT.',
    'The levels and times of L.3.2 and L.3.3 that the annex does not state are those of ISO/IEC 10373-6:2011. The 20 zones are taken as four rows of five.',
    'TEST_COMMAND1 has the 12 data bytes that its Lc states. L.7 has no sequence for PACE, so PACE takes the place of BAC on a chip that lacks BAC. The function check uses PACE wherever it is declared.',
  ],
  simulatedDevice: simulatedPassport,
};
