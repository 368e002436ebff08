/** Table M.4: R2 and Rmod in ohms, from 2.0 to 6.0 A/m in steps of 0.5. Guidance only. */
const TABLE_M4: Record<number, { r2: number[]; rMod: number[] }> = {
  15e6: {
    r2: [705, 525, 437, 370, 320, 285, 255, 230, 210],
    rMod: [1118, 1047, 966, 898, 845, 800, 765, 745, 732],
  },
  18e6: {
    r2: [5100, 703, 510, 380, 320, 285, 255, 230, 210],
    rMod: [4670, 1376, 1045, 941, 880, 825, 785, 760, 740],
  },
};

/** For 6.0 V and 13.1 mV. Undefined beyond the table. */
export function usualResistors(resonanceHz: number, fieldAPerM: number): { r2: number; rMod: number } | undefined {
  const row = (fieldAPerM - 2) / 0.5;
  const [r2, rMod] = [TABLE_M4[resonanceHz]?.r2[row], TABLE_M4[resonanceHz]?.rMod[row]];
  return r2 && rMod ? { r2, rMod } : undefined;
}
