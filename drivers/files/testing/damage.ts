import fc from 'fast-check';

/** The file with a few of its first `reach` bytes changed, often to the values that break lengths. */
export function damaged(bytes, reach = bytes.length) {
  const change = fc.tuple(
    fc.nat(Math.min(reach, bytes.length) - 1),
    fc.oneof(fc.constantFrom(0, 0x7f, 0x80, 0xff), fc.nat(255)),
  );
  return fc.array(change, { minLength: 1, maxLength: 8 }).map((changes) => {
    const copy = Buffer.from(bytes);
    for (const [at, value] of changes) copy[at] = value;
    return copy;
  });
}
