import { z } from 'zod';

// zod otherwise probes for `eval`, which the CSP reports as a violation. This has to run before any schema is built.
z.config({ jitless: true });
