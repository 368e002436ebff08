export { examineFolder } from '../records/doctor.ts';
