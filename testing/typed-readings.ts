/** What an operator types at a prompt of M.4.1 or M.4.3, for a good reader: the target itself, or the voltage read. */
export function typedFor(instruction, step, volts = { hmin: '8,5', hmax: '4.2' }) {
  if (instruction.startsWith('Read ')) return /hmin/i.test(step) ? volts.hmin : volts.hmax;
  return /(?:to|for) (−?[\d.]+) /.exec(instruction)?.[1];
}
