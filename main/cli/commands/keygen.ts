import type { Command } from 'commander';
import { line, parseOrExplain } from '../../../core/schema.ts';
import { certificatePathFor, writeNewKey } from '../../signing/own-key.ts';
import { print } from '../output.ts';
import { secretFrom } from '../secret.ts';
import { writerFor } from '../write-file.ts';

export function define(command: Command): void {
  command
    .description('create a self-signed key for signing reports')
    .requiredOption('--name <name>', 'who signs')
    .requiredOption('--out <key.p12>', 'its certificate is written beside it, as .crt')
    .action(async ({ name, out }: { name: string; out: string }) => {
      await writerFor(out);
      const holder = parseOrExplain(line(64), name, 'The name');
      await writeNewKey(out, holder, await secretFrom('CARDBENCH_KEY_PASSPHRASE', 'New passphrase'));
      const certificate = certificatePathFor(out);
      print(command, { key: out, certificate }, () => [
        `Wrote ${out}. Give ${certificate} to whoever checks your reports.`,
      ]);
    });
}
