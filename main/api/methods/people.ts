import { z } from 'zod';
import { isActive } from '../../../core/campaign/run-state.ts';
import { InputError } from '../../../core/errors.ts';
import { passwordSchema, personSchema } from '../../../core/records/people.ts';
import type { Workbench } from '../../workbench.ts';
import { method, nothing } from '../method.ts';

const typed = z.string().max(200);

/** Each attempt carries the name of whoever is signed in. */
function requireNoRun({ runner }: Workbench): void {
  if (isActive(runner?.state)) throw new InputError('A campaign is running. Finish or abort it first.');
}

export const peopleMethods = {
  'session.get': method(nothing, (_, { access }) => ({ hasAccounts: access.hasAccounts, person: access.person })),
  'session.signIn': method(z.object({ name: typed, password: typed }), ({ name, password }, workbench) => {
    requireNoRun(workbench);
    return workbench.access.signIn(name, password);
  }),
  'session.signOut': method(nothing, (_, workbench) => {
    requireNoRun(workbench);
    workbench.access.signOut();
  }),
  'session.changePassword': method(z.object({ old: typed, password: passwordSchema }), (input, { access }) =>
    access.changeOwnPassword(input.old, input.password),
  ),
  'people.list': method(nothing, (_, { access }) => access.people()),
  'people.set': method(
    personSchema.extend({ password: passwordSchema.optional() }),
    ({ password, ...person }, { access }) => access.setPerson(person, password),
  ),
};
