/** A rectangular loop parallel to the surface. */
export interface Loop {
  widthMm: number;
  lengthMm: number;
}

/** Offset from a loop's centre. */
export interface Offset {
  xMm: number;
  yMm: number;
  zMm: number;
}

/** Biot–Savart: the normal field of one turn, in A/m for each ampere. */
export function loopField({ widthMm, lengthMm }: Loop, { xMm, yMm, zMm }: Offset): number {
  let sum = 0;
  for (const dx of [widthMm / 2 - xMm, widthMm / 2 + xMm]) {
    for (const dy of [lengthMm / 2 - yMm, lengthMm / 2 + yMm]) {
      sum += ((dx * dy) / Math.hypot(dx, dy, zMm)) * (1 / (dx ** 2 + zMm ** 2) + 1 / (dy ** 2 + zMm ** 2));
    }
  }
  return (sum / (4 * Math.PI)) * 1000;
}

const GRID = 8;

/** The same, averaged over the area of a pick-up coil: what that coil sees. */
export function meanField(source: Loop, pickUp: Loop, { xMm, yMm, zMm }: Offset): number {
  let sum = 0;
  for (let column = 0.5; column < GRID; column++) {
    for (let row = 0.5; row < GRID; row++) {
      const dx = (column / GRID - 0.5) * pickUp.widthMm;
      const dy = (row / GRID - 0.5) * pickUp.lengthMm;
      sum += loopField(source, { xMm: xMm + dx, yMm: yMm + dy, zMm });
    }
  }
  return sum / GRID ** 2;
}
