// An adapter is someone else's program, so the evidence in its results is checked before anything rests on it.
import { z } from 'zod';
import { InstrumentError } from '../../core/errors.ts';
import { CONTACT_EVENTS } from '../../core/iso7816/frame.ts';
import { BIT_RATES, CARD_TYPES } from '../../core/iso14443/constants.ts';
import { isRecord } from '../../core/plan/form.ts';
import { problemsOf } from '../../core/schema.ts';
import { UNITS } from '../../core/units.ts';

const { array, looseObject: object } = z;
const hex = z
  .string()
  .regex(/^([0-9a-f]{2})*$/i, 'Must be hexadecimal bytes.')
  .toUpperCase();
const value = z.number().refine((number) => Math.abs(number) < 9.8e37, 'Is an overload.');

const frame = object({
  start: value,
  end: value,
  direction: z.enum(['pcd', 'picc']),
  type: z.enum(CARD_TYPES),
  bitRate: z.literal(BIT_RATES),
  hex,
}).refine(({ start, end }) => end >= start, 'Ends before it starts.');

const interval = object({ start: value, end: value }).refine(
  ({ start, end }) => end >= start,
  'Ends before it starts.',
);
const field = object({
  start: value,
  end: value,
  resolution: z.number().nonnegative(),
  on: array(interval).refine(
    (list) => list.every(({ start }, index) => start >= (list[index - 1]?.end ?? start)),
    'Must be in order, without overlap.',
  ),
  undecoded: array(interval).optional(),
});

const SCHEMAS: Record<string, z.ZodType<object>> = {
  reading: object({ value, unit: z.enum(UNITS) }),
  observation: object({ text: z.string() }),
  data: object({ hex }),
  trace: object({ frames: array(frame), field: field.optional() }),
  sweep: object({
    frequencyHz: array(value),
    s11Real: array(value),
    s11Imaginary: array(value),
    referenceOhms: value,
  }).refine(
    ({ frequencyHz, s11Real, s11Imaginary }) =>
      s11Real.length === frequencyHz.length && s11Imaginary.length === frequencyHz.length,
    'Its lists differ in length.',
  ),
  capture: object({
    waveform: object({
      name: z.string(),
      samples: z.instanceof(Float32Array),
      sampleInterval: z.number().positive(),
      startTime: value,
    }),
  }),
};

const characters = array(
  object({
    start: value,
    byte: z.int().min(0).max(255),
    badParity: z.boolean().optional(),
    skewEtu: value.optional(),
    errorSignal: object({ afterEtu: value, lengthEtu: value }).optional(),
  }),
);
const event = object({
  event: z.enum(CONTACT_EVENTS),
  start: value,
  end: value,
  clockHz: z.number().positive(),
  lowClocks: value.optional(),
});

/** A contact port's results become a trace, piece by piece. */
const PORT_RESULTS: Record<string, z.ZodType> = {
  open: object({ origin: z.string(), resolution: z.number().positive().optional() }),
  write: characters,
  read: object({ characters, event: event.optional() }),
  drive: event,
};

export function checkPortResult(role: string, method: string, result: unknown): void {
  const parsed = (role === 'contactTester' || role === 'contactEmulator') && PORT_RESULTS[method]?.safeParse(result);
  if (!parsed || parsed.success) return;
  const [{ path, message }] = problemsOf(parsed.error) as [{ path: string; message: string }];
  throw new InstrumentError(`The adapter’s answer to ${role}.${method} is not valid. ${path && `${path}: `}${message}`);
}

/** Whatever has an origin gets `instrument`, unless it owns up to being simulated. */
export function checkedResult(result: unknown): unknown {
  if (Array.isArray(result)) return result.map(checkedResult);
  if (!isRecord(result) || ArrayBuffer.isView(result)) return result;
  const origin = result.origin === 'simulated' ? 'simulated' : 'instrument';
  const kind = String(result.kind);
  if (!Object.hasOwn(SCHEMAS, kind)) {
    const parts = Object.entries(result).map(([key, part]) => [key, key === 'origin' ? origin : checkedResult(part)]);
    return Object.fromEntries(parts);
  }
  const parsed = SCHEMAS[kind]!.safeParse(result);
  if (parsed.success) return { ...parsed.data, origin };
  const [{ path, message }] = problemsOf(parsed.error) as [{ path: string; message: string }];
  throw new InstrumentError(`The adapter’s ${kind} is not valid. ${path && `${path}: `}${message}`);
}
