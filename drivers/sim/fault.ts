import { InputError } from '../../core/errors.ts';

/** A named way in which a device can be badly built: it replaces some of the model's parameters. */
export interface Fault<Model> {
  description: string;
  changes: Partial<Model>;
}

export type Faults<Model> = Readonly<Record<string, Fault<Model>>>;

export function withFaults<Model>(sound: Model, faults: Faults<Model>, names: readonly string[]): Model {
  const unknown = names.find((name) => !Object.hasOwn(faults, name));
  if (unknown !== undefined) {
    throw new InputError(`The simulated device has no fault "${unknown}". It has: ${Object.keys(faults).join(', ')}.`);
  }
  return Object.assign({}, sound, ...names.map((name) => faults[name]?.changes));
}

/** A slip is a mistake of logic: a flag in the model, set by the fault of the same name. */
export function faultsOfSlips<Slip extends string>(slips: Record<Slip, string>): Faults<Partial<Record<Slip, true>>> {
  return Object.fromEntries(
    Object.entries<string>(slips).map(([slip, description]) => [
      slip,
      { description, changes: { [slip]: true } as Record<Slip, true> },
    ]),
  );
}
