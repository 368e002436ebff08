import type { Ics } from '../../../core/plan/ics.ts';
import type { Basis, TestCase } from '../../../core/plan/plan.ts';
import type { Work } from './exchange.ts';
import { ISO_7816_3, ISO_10373_3 } from './limits.ts';

export interface ContactCase<Declarations>
  extends Pick<TestCase, 'id' | 'title' | 'description' | 'faults' | 'example'> {
  /** The clauses of ISO/IEC 7816-3 that it tests (Tables 2 to 9), or of another part, named in full. */
  base?: string;
  basis?: Basis;
  notApplicable?(declarations: Declarations): string | undefined;
  /** Done on every sample. */
  work(declarations: Declarations): Work[];
}

export function contactCase<Declarations>(spec: ContactCase<Declarations>): TestCase<Declarations> {
  const { base, basis = 'standard', notApplicable, work, ...rest } = spec;
  const baseClauses = base ? [base.startsWith('ISO') ? base : `${ISO_7816_3}, ${base}`] : [];
  return {
    ...rest,
    basis,
    clauses: [`${ISO_10373_3}, ${spec.id}`, ...baseClauses],
    needs: [{ role: 'positioner' }],
    notApplicable: ({ declarations }) => notApplicable?.(declarations),
    steps: ({ samples, declarations }: Ics<Declarations>) =>
      samples.flatMap(({ id }) => work(declarations).map((each) => ({ ...each, sample: id }))),
  };
}

export function unlessProtocol(
  protocol: 0 | 1,
): (declarations: { protocols: readonly number[] }) => string | undefined {
  return ({ protocols }) => (protocols.includes(protocol) ? undefined : `The ICS does not declare T=${protocol}.`);
}
