import { Command, CommanderError } from 'commander';
import { reportOf } from '../../core/errors.ts';
import { VERSION } from '../version.ts';
import { EXIT } from './output.ts';

/** Only the command that is called gets loaded. */
const COMMANDS: Record<string, () => Promise<{ define(command: Command): void }>> = {
  info: () => import('./commands/info.ts'),
  analyze: () => import('./commands/analyze.ts'),
  envelope: () => import('./commands/envelope.ts'),
  lds: () => import('./commands/lds.ts'),
  atr: () => import('./commands/atr.ts'),
  plans: () => import('./commands/plans.ts'),
  run: () => import('./commands/run.ts'),
  bench: () => import('./commands/bench.ts'),
  simulate: () => import('./commands/simulate.ts'),
  enter: () => import('./commands/enter.ts'),
  selftest: () => import('./commands/selftest.ts'),
  report: () => import('./commands/report.ts'),
  verify: () => import('./commands/verify.ts'),
  keygen: () => import('./commands/keygen.ts'),
  search: () => import('./commands/search.ts'),
  compare: () => import('./commands/compare.ts'),
  export: () => import('./commands/export.ts'),
  import: () => import('./commands/import.ts'),
  backup: () => import('./commands/backup.ts'),
  restore: () => import('./commands/restore.ts'),
  doctor: () => import('./commands/doctor.ts'),
  call: () => import('./commands/call.ts'),
  open: () => import('./commands/open.ts'),
};

async function main(args: string[]): Promise<void> {
  const program = new Command('cardbench')
    .description('Conformance tests for smart cards, ePassports and their readers')
    .version(VERSION)
    .option('--json', 'print one JSON value, in SI units')
    .option('--data <dir>', 'the store (default: your data folder)')
    .option('--user <name>', 'where the store has accounts; the password comes from a prompt or CARDBENCH_PASSWORD')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: () => undefined })
    .exitOverride();
  const [first = ''] = args;
  const isMistypedCommand = /^[^-]/.test(first) && first !== 'open';
  for (const name of Object.hasOwn(COMMANDS, first) ? [first] : Object.keys(COMMANDS)) {
    (await COMMANDS[name]?.())?.define(program.command(name, { isDefault: name === 'open' && !isMistypedCommand }));
  }
  await program.parseAsync(args, { from: 'user' });
}

// A pipe into `head` closes early, which is no fault.
process.stdout.on('error', () => process.exit());

try {
  await main(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof CommanderError && error.exitCode === 0)) {
    const report = reportOf(error);
    const message = report.message.replace(/^error: /, '').replace(/\s*[\p{Cc}]+\s*/gu, ' ');
    const code = error instanceof CommanderError ? 'input' : report.code;
    if (process.argv.includes('--json')) console.log(JSON.stringify({ error: { code, message } }));
    console.error(`cardbench: ${message}`);
    process.exitCode = EXIT.error;
  }
}
