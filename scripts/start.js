import { install } from './setup.js';

install();
await import('../bin/cardbench.js');
