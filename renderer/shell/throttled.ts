const INTERVAL_MS = 80;

/** Acts at once, then at most a dozen times a second, and always after the last call. A fast run cannot flood the window. */
export function throttled(act: () => void): () => void {
  let resting = false;
  let owed = false;
  return function request(): void {
    owed = resting;
    if (resting) return;
    resting = true;
    act();
    setTimeout(() => {
      resting = false;
      if (owed) request();
    }, INTERVAL_MS);
  };
}
