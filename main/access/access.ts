import { InputError } from '../../core/errors.ts';
import { DUTY_WORDS, type Duty, nameKey, type Person } from '../../core/records/people.ts';
import type { Store } from '../../db/store.ts';
import { hashPassword, passwordMatches } from './passwords.ts';

/** `anyone` needs no sign-in. A list is met by any one of its duties. */
export type Right = 'anyone' | readonly Duty[];

/** Who is signed in to this process. A store without accounts is open to whoever can open it. */
export class Access {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  people(): Person[] {
    return this.#store.trail.allCurrent('person').map(({ value: { name, duties } }) => ({ name, duties }));
  }

  get hasAccounts(): boolean {
    return this.people().length > 0;
  }

  /** Read afresh each time, so that a duty taken away in another process is gone here too. */
  get person(): Person | undefined {
    return this.people().find(({ name, duties }) => name === this.#store.trail.actor && duties.length > 0);
  }

  require(right: Right): void {
    if (right === 'anyone' || !this.hasAccounts) return;
    const { person } = this;
    if (!person) throw new InputError('Sign in first.');
    if (right.some((duty) => person.duties.includes(duty))) return;
    throw new InputError(
      `${person.name} may not do this. It needs the role of ${right.map((duty) => DUTY_WORDS[duty].toLowerCase()).join(' or ')}.`,
    );
  }

  async signIn(name: string, password: string): Promise<void> {
    const { trail } = this.#store;
    const account = trail.current('person', nameKey(name));
    const accepted =
      account !== undefined && (await passwordMatches(password, account.passwordHash)) && account.duties.length > 0;
    trail.actor = accepted ? account.name : undefined;
    // An unknown name is not recorded: it may be a password typed into the wrong field.
    if (account) trail.add('sign-in', account.name, { accepted });
    if (!accepted) throw new InputError('The name or the password is wrong, or the account is closed.');
  }

  signOut(): void {
    this.#store.trail.actor = undefined;
  }

  /** Adds or changes an account. The first one must be an administrator's, and is signed in at once. */
  async setPerson({ name, duties }: Person, password?: string): Promise<void> {
    const newHash = password === undefined ? undefined : await hashPassword(password);
    const { trail } = this.#store;
    const key = nameKey(name);
    const isFirst = this.#store.atomically(() => {
      const account = trail.current('person', key);
      const passwordHash = newHash ?? account?.passwordHash;
      if (!passwordHash) throw new InputError('A new account needs a password.');
      const others = this.people().filter((other) => nameKey(other.name) !== key);
      if (![...others, { duties }].some((each) => each.duties.includes('administrator'))) {
        throw new InputError('At least one account must be an administrator’s.');
      }
      trail.add('person', key, { name: account?.name ?? name, duties: [...new Set(duties)], passwordHash });
      return !account && others.length === 0;
    });
    if (isFirst) trail.actor = name;
  }

  async changeOwnPassword(oldPassword: string, newPassword: string): Promise<void> {
    const { person } = this;
    const account = person && this.#store.trail.current('person', nameKey(person.name));
    if (!account || !(await passwordMatches(oldPassword, account.passwordHash)))
      throw new InputError('The present password is wrong.');
    await this.setPerson(account, newPassword);
  }
}
