// The classes of card that every reader must serve. Reference PICC n stands for class n.
export const PICC_CLASSES = [1, 2, 3] as const;
export type PiccClass = (typeof PICC_CLASSES)[number];

/** In A/m rms (ISO/IEC 14443-2, 6.2). */
export const H_MIN = 1.5;
export const H_MAX: Record<PiccClass, number> = { 1: 7.5, 2: 8.5, 3: 8.5 };

/** V_load of each Reference PICC. That of class 2 is recalled. */
export const LOAD_VOLTS: Record<PiccClass, number> = { 1: 6, 2: 4.5, 3: 4.5 };
