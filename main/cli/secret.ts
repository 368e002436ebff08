import { InputError } from '../../core/errors.ts';

/** From the environment variable, or else typed unseen. Never from an argument, which others can read. */
export async function secretFrom(variable: string, message: string): Promise<string> {
  const given = process.env[variable];
  if (given !== undefined) return given;
  if (!process.stdin.isTTY) throw new InputError(`There is no terminal to ask at: set ${variable}.`);
  const { default: password } = await import('@inquirer/password');
  return password({ message }, { output: process.stderr });
}
