import { periods } from '../../../../core/iso14443/constants.ts';
import { subcarrierPeriods } from '../../../../core/iso14443/transmission.ts';
import { type Faults, faultsOfSlips } from '../../fault.ts';

/** What the reader's receiver and firmware are like. Times are in seconds. */
export interface FirmwareModel extends Partial<Record<Slip, true>> {
  /** The load modulation that it just hears at 106 kbit/s and 23 °C, in V peak. */
  sensitivityV: number;
  /** By how much of that it grows deafer with each doubling of the bit rate, and with each kelvin. */
  lossPerDoubling: number;
  lossPerKelvin: number;
  /** How far before and after the bit grid a Type A answer may start. */
  fdtWindow: readonly [early: number, late: number];
  leastTr0: number;
  atqbWait: number;
  tr1Window: readonly [least: number, most: number];
  /** From the end of a Type A answer to its next command. */
  turnaround: number;
  /** From the start of one REQA to that of the next. */
  requestInterval: number;
  /** Plain field before it polls for the other type. */
  pollingPause: number;
  polledTypes: readonly ('A' | 'B')[];
  /** How long it polls for a card before it tells its host that there is none. */
  waitForCard: number;
  /** In its REQB. */
  afi: number;
  extendedAtqb?: true;
  cascadeLevels: number;
  /** The CID that it gives a card. */
  cid: number;
}

/** What it may do that the standard forbids. */
const SLIPS = {
  'ignores-tr2': 'It waits the shortest TR2, whatever the ATQB asks for',
  'drops-atqa-collision': 'It takes a collision in the ATQA for no card at all',
  'miscounts-collision': 'It miscounts the UID bits after a collision beyond the first byte',
  'ignores-crc': 'It takes frames with a wrong CRC',
  'ignores-fsc': 'It sends frames of 256 bytes to any card',
  'ignores-sfgt': 'It does not wait the start-up frame guard time',
  'hasty-pps': 'It changes the bit rate without a valid PPS response',
  'ignores-offered-rates': 'It picks its highest bit rate, whatever the card offers',
  'cid-always': 'It sends a CID to cards that support none',
  'drops-cid': 'It assigns a CID and then leaves it out',
  'rfu-bits-set': 'It sets an RFU bit in PPS and ATTRIB',
  'wrong-parity': 'The parity of its longer Type A frames is wrong',
  'nak-in-chain': 'It sends R(NAK) where the card’s chaining calls for R(ACK)',
  'no-retransmission': 'It gives up where it should send its last I-block again',
  'no-deselect': 'It drops a card that fails, without S(DESELECT)',
  impatient: 'It gives a card half of the frame waiting time',
  'ignores-wtxm': 'It grants a waiting time extension and does not wait longer',
  'echoes-power-level': 'It copies the card’s power level into its S(WTX) response',
  'minds-atqa-bits': 'It drops a card whose ATQA has an RFU bit set',
  'refuses-rfu-frame-size': 'It drops a card whose frame size code is D to F',
  'fwi-15-as-0': 'It reads FWI 15 as 0',
  'no-wait-after-sfgi-15': 'It does not wait at all after SFGI 15',
  'obeys-sfgi-15': 'It waits ten seconds after SFGI 15',
  'overlooks-rfu-rate-bit': 'It uses the offered bit rates although b4 of their byte is set',
  'overlooks-cid-bits': 'It takes blocks with b6 or b5 of the CID byte set',
  'grants-any-wtxm': 'It grants a WTXM of 0, or of 60 and more',
  silent: 'Its field is on, but it sends nothing',
  babbling: 'It sends frames of its own, and never listens',
} as const;

export type Slip = keyof typeof SLIPS;

export const SOUND_FIRMWARE: FirmwareModel = {
  sensitivityV: 1.8e-3,
  lossPerDoubling: 0.15,
  lossPerKelvin: 0.003,
  fdtWindow: [periods(4), periods(12)],
  leastTr0: subcarrierPeriods(40),
  atqbWait: subcarrierPeriods(300),
  tr1Window: [subcarrierPeriods(48), subcarrierPeriods(240)],
  turnaround: periods(1500),
  requestInterval: 0.8e-3,
  pollingPause: 6e-3,
  polledTypes: ['A', 'B'],
  waitForCard: 0.2,
  afi: 0,
  cascadeLevels: 3,
  cid: 1,
};

export const FIRMWARE_FAULTS: Faults<FirmwareModel> = {
  'deaf-receiver': { description: 'The receiver needs more load modulation', changes: { sensitivityV: 16e-3 } },
  'narrow-receiver': {
    description: 'The receiver’s filter is too narrow for high bit rates',
    changes: { lossPerDoubling: 3.5 },
  },
  'hasty-command': { description: 'It sends too soon after a Type A answer', changes: { turnaround: periods(1100) } },
  'narrow-fdt-window': {
    description: 'It misses Type A answers that are a little late',
    changes: { fdtWindow: [periods(4), periods(3)] },
  },
  'tight-windows': {
    description: 'It takes a card’s timing up to the limits, with nothing to spare',
    changes: { fdtWindow: [periods(0.5), periods(6)], leastTr0: subcarrierPeriods(63) },
  },
  'hasty-requests': { description: 'It repeats REQA too soon', changes: { requestInterval: 0.45e-3 } },
  'slow-receiver': {
    description: 'It is deaf for too long after a Type B command',
    changes: { leastTr0: subcarrierPeriods(72) },
  },
  'short-tr1-window': {
    description: 'It gives up on a long TR1',
    changes: { tr1Window: [subcarrierPeriods(48), subcarrierPeriods(180)] },
  },
  'no-triple-uid': { description: 'It knows two cascade levels only', changes: { cascadeLevels: 2 } },
  'hasty-polling': { description: 'It polls for the other type too soon', changes: { pollingPause: 3e-3 } },
  'slow-polling': { description: 'It rests for 0.9 s before each request', changes: { pollingPause: 0.9 } },
  'own-afi': { description: 'It polls for transport cards only, with AFI 10', changes: { afi: 0x10 } },
  'polls-type-a-only': { description: 'It never polls for Type B', changes: { polledTypes: ['A'] } },
  ...faultsOfSlips(SLIPS),
};
