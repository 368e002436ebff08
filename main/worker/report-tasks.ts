export { renderReport } from '../report/render.ts';
export { verifyReportFile } from '../signing/verify.ts';

/** Does nothing but load this module. */
export function ready(_: undefined): void {}
