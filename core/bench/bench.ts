import { ROLE_WORDS, type Role, type Roles } from './roles.ts';

/** A role, and optionally something that not every player of it can do, in words: "send at 848 kbit/s". */
export interface Need {
  role: Role;
  ability?: string;
}

export interface Player<Device> {
  device: Device;
  /** Which of the role's optional abilities it has. None, if left out. */
  can?(ability: string): boolean;
  /** Switches off whatever field or supply it controls. Safe to call at any time. */
  makeSafe?(): Promise<void>;
}

export type Players = { [R in Role]?: Player<Roles[R]> };

export function describeNeed({ role, ability }: Need): string {
  return ability ? `${ROLE_WORDS[role]} that can ${ability}` : ROLE_WORDS[role];
}

export function unmetNeeds(players: Players, needs: readonly Need[]): Need[] {
  return needs.filter(({ role, ability }) => {
    const player = players[role];
    return !player || (ability !== undefined && !player.can?.(ability));
  });
}

/** The devices, for procedures whose needs are met. Reaching for an absent one is a fault of the plan. */
export function devicesOf(players: Players): Roles {
  return new Proxy({} as Roles, {
    get(_, role: Role) {
      const player = players[role];
      if (!player) throw new Error(`The procedure uses the role "${String(role)}" without declaring the need.`);
      return player.device;
    },
  });
}

/** Tries every player, even after one has failed, then throws the first failure. */
export async function makeSafe(players: Players): Promise<void> {
  const outcomes = await Promise.allSettled(Object.values(players).map(async (player) => player.makeSafe?.()));
  const failure = outcomes.find((outcome) => outcome.status === 'rejected');
  if (failure) throw failure.reason;
}
