/** Returns numbers in [0, 1). */
export type Random = () => number;

/** Xorshift: repeatable noise for simulations and tests, never for keys. */
export function seededRandom(seed: number): Random {
  let state = Math.imul(seed ^ 0x9e3779b9, 0x85ebca6b) || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

/** Close to normal, with mean 0 and standard deviation 1, and bounded at ± 3. */
export function noise(random: Random): number {
  return 2 * (random() + random() + random() - 1.5);
}
