import { z } from 'zod';
import {
  type BenchConfig,
  benchConfigSchema,
  instrumentName,
  manualBench,
  simulatedBench,
} from '../../../core/bench/bench-config.ts';
import type { Role } from '../../../core/bench/roles.ts';
import { isActive } from '../../../core/campaign/run-state.ts';
import { InputError } from '../../../core/errors.ts';
import { formOf } from '../../../core/plan/form.ts';
import type { Store } from '../../../db/store.ts';
import { checkInstruments } from '../../../drivers/connect.ts';
import { DRIVERS } from '../../../drivers/drivers.ts';
import { readJsonFile } from '../../../drivers/files/small-file.ts';
import { planById } from '../../../plans/plans.ts';
import { readBenchFile } from '../../bench/bench-file.ts';
import { coverageOf, OPERATOR_OFFERS } from '../../bench/coverage.ts';
import { parseIcs } from '../../campaign/create.ts';
import { examplePath } from '../../paths.ts';
import { method, nothing } from '../method.ts';
import { fileId } from './files.ts';

const KEPT = 'benches';
const BUILT_IN = [manualBench([]).name, simulatedBench([]).name];
const withBench = z.object({ bench: benchConfigSchema });

/** As stored, so that a bench of a later release, which this one cannot read, is not lost by a change to another. */
const storedIn = (store: Store): BenchConfig[] => (store.settings.get(KEPT) as BenchConfig[] | undefined) ?? [];

export const benchMethods = {
  /** The bench of this name as a campaign last used it, so that equipment is typed once. */
  'benches.recall': method(
    z.object({ name: z.string() }),
    ({ name }, { store }) => benchConfigSchema.safeParse(store.settings.get(`bench:${name}`)).data,
  ),

  'benches.list': method(nothing, (_, { store }) =>
    storedIn(store).flatMap((each) => benchConfigSchema.safeParse(each).data ?? []),
  ),

  /** `replaces` is the name that it had. Without it, the name must be new. */
  'benches.keep': method(withBench.extend({ replaces: z.string().optional() }), ({ bench, replaces }, { store }) => {
    checkInstruments(bench);
    const others = storedIn(store).filter(({ name }) => name !== replaces);
    if (BUILT_IN.includes(bench.name) || others.some(({ name }) => name === bench.name))
      throw new InputError(`There is already a bench called "${bench.name}".`);
    store.settings.set(
      KEPT,
      [...others, bench].sort((a, b) => a.name.localeCompare(b.name)),
    );
  }),

  'benches.forget': method(z.object({ name: z.string() }), (input, { store }) =>
    store.settings.set(
      KEPT,
      storedIn(store).filter(({ name }) => name !== input.name),
    ),
  ),

  'benches.read': method(z.object({ fileId }), (input, { uploads }) => readBenchFile(uploads.get(input.fileId).path)),

  'benches.drivers': method(nothing, () => ({
    operatorRoles: Object.keys(OPERATOR_OFFERS) as Role[],
    drivers: Object.entries(DRIVERS).map(([id, { title, models, cannot, roles, address, settings, uses = {} }]) => ({
      id,
      title,
      models,
      cannot,
      roles,
      uses,
      address: { label: address.label, example: address.example, canBeFound: address.find !== undefined },
      form: formOf(settings),
    })),
  })),

  'benches.findAddresses': method(
    z.object({ driver: z.enum(Object.keys(DRIVERS)) }),
    async ({ driver }) => (await DRIVERS[driver]!.address.find?.()) ?? [],
  ),

  /** For the plan's example, unless an ICS is given. */
  'benches.coverage': method(
    withBench.extend({ planId: z.string(), ics: z.unknown().optional() }),
    async (input, { instruments }) => {
      const plan = planById(input.planId);
      const ics = parseIcs(plan, input.ics ?? (await readJsonFile(examplePath(plan.example))));
      return coverageOf(input.bench, instruments, plan, ics);
    },
  ),

  /** The programs that it names and that have not been allowed. */
  'benches.programs': method(withBench, ({ bench }, { instruments }) => instruments.programsToAllow(bench)),
  'benches.allowPrograms': method(withBench, ({ bench }, { instruments }) => instruments.allow(bench)),

  'benches.test': method(withBench.extend({ instrument: instrumentName }), (input, { instruments, runner }) => {
    if (isActive(runner?.state)) throw new InputError('A campaign is using the bench. Finish or abort it first.');
    return instruments.test(input.bench, input.instrument);
  }),
};
