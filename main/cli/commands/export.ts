import { type Command, Option } from 'commander';
import { InputError } from '../../../core/errors.ts';
import { EXPORT_FORMATS, EXTENSIONS, type ExportFormat, exportCampaign } from '../../records/exports.ts';
import { print } from '../output.ts';
import { workbenchFor } from '../signed-in.ts';
import { writerFor } from '../write-file.ts';

export function define(command: Command): void {
  command
    .description('write a campaign as a bundle with its evidence, or its results as CSV, JSON or JUnit XML')
    .argument('<campaign>')
    .requiredOption('--out <file>')
    .addOption(new Option('--format <format>', 'default: by the ending of --out').choices(EXPORT_FORMATS))
    .action(async (campaignId: string, { out, ...options }: { out: string; format?: ExportFormat }) => {
      const name = out.toLowerCase().replace(/\.zip$/, EXTENSIONS.bundle);
      const format = options.format ?? EXPORT_FORMATS.find((each) => name.endsWith(EXTENSIONS[each]));
      if (!format)
        throw new InputError(`Give --format, or a name that ends in ${Object.values(EXTENSIONS).join(', ')}.`);
      await writerFor(out);
      await using workbench = await workbenchFor(command, 'campaigns.export');
      await exportCampaign(workbench.store, campaignId, format, out);
      print(command, { file: out, format }, () => [`Wrote ${out}.`]);
    });
}
