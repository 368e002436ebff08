import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

/** 32 MiB, three times over: one of OWASP's settings. Each hash names its own, so they can be raised. */
const COST = [2 ** 15, 8, 3] as const;

function derive(password: string, salt: Buffer, [N, r, p]: readonly number[]): Promise<Buffer> {
  return new Promise((resolve, reject) =>
    scrypt(password.normalize('NFKC'), salt, 32, { N, r, p, maxmem: 2 ** 28 }, (error, key) =>
      error ? reject(error) : resolve(key),
    ),
  );
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  return ['scrypt', ...COST, salt.toString('hex'), (await derive(password, salt, COST)).toString('hex')].join('$');
}

export async function passwordMatches(password: string, hash: string): Promise<boolean> {
  const [, N, r, p, salt = '', key = ''] = hash.split('$');
  return timingSafeEqual(
    await derive(password, Buffer.from(salt, 'hex'), [N, r, p].map(Number)),
    Buffer.from(key, 'hex'),
  );
}
