export { renderReport } from '../report/render.ts';
export { verifyReportFile } from '../signing/verify.ts';
