import fc from 'fast-check';

// Property tests run the same cases every time. CARDBENCH_SEED tries others.
fc.configureGlobal({ seed: Number(process.env.CARDBENCH_SEED ?? 14443) });
