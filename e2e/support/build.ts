import { buildIfStale } from '../../main/launch/build.ts';
import { electronRuntime } from './launch.ts';

export default function build() {
  buildIfStale('renderer');
  if (electronRuntime()) buildIfStale('shell');
}
