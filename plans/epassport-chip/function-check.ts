// L.8.1.1: read the LDS over an APDU link, authenticate it, and compare it with an earlier reading.
import { randomBytes } from '@noble/hashes/utils.js';
import type { Roles } from '../../core/bench/roles.ts';
import { answersChallenge } from '../../core/emrtd/active-authentication.ts';
import { AccessRefusedError, ChipError, converse } from '../../core/emrtd/conversation.ts';
import { inspect } from '../../core/emrtd/inspection.ts';
import { LDS_FILES, type LdsContents } from '../../core/emrtd/lds.ts';
import {
  authenticatePassively,
  CHAIN_WORDS,
  type PassiveAuthentication,
} from '../../core/emrtd/passive-authentication.ts';
import { certificatesInPem } from '../../core/emrtd/pki/certificate.ts';
import { UnsupportedError } from '../../core/emrtd/pki/der.ts';
import { MalformedError } from '../../core/emrtd/tlv.ts';
import { InstrumentError } from '../../core/errors.ts';
import { type Data, type Evidence, type EvidenceSet, evidenceOf } from '../../core/evidence.ts';
import { fromHex, toHex } from '../../core/hex.ts';
import type { Measurement } from '../../core/judging/measurement.ts';
import { recalled } from '../../core/plan/history.ts';
import type { Procedure, StepFindings } from '../../core/plan/plan.ts';
import { accessOf } from './commands.ts';
import type { ChipIcs } from './ics.ts';

export const ON_THE_READER = 'on the APDU reader';

export const LDS_FAULTS = {
  reading: 'Readings that the chip failed',
  hashes: 'Data groups that are not as signed',
  signature: 'Invalid signatures of EF.SOD',
  chain: 'Forged signer certificates',
  activeAuthentication: 'Failed active authentications',
  changes: 'Files changed by the stress',
} as const;

/** Each is "expected …", then what was found instead. */
type Finding = readonly [expected: string, received: string];

function faults(name: keyof typeof LDS_FAULTS, findings: readonly Finding[]): Measurement {
  const [[expected, received] = []] = findings;
  const spot = expected ? { trace: name, title: 'Function check', frame: 0, expected, received } : undefined;
  return { name: `lds.${name}`, label: LDS_FAULTS[name], unit: 'count', instances: [{ value: findings.length, spot }] };
}

async function read(
  { cardLink, positioner }: Roles,
  ics: ChipIcs,
  sample: string,
  stressed: boolean,
  signal: AbortSignal,
): Promise<EvidenceSet> {
  let link = await cardLink.connect(signal);
  if (!link.cardPresent) {
    await positioner.mount(sample, signal, `${ON_THE_READER} again, since no chip answers there`);
    link = await cardLink.connect(signal);
  }
  const { origin, cardPresent } = link;
  const note = (text: string): Evidence => ({ kind: 'observation', origin, text });
  const data = (bytes: Uint8Array): Data => ({ kind: 'data', origin, hex: toHex(bytes), confidential: true });
  if (!cardPresent && stressed)
    return { expected: note('an answer from the chip'), received: note('none, at two tries') };
  if (!cardPresent)
    throw new InstrumentError('No chip answers on the APDU reader. Put the sample on it and repeat the step.');

  async function transmit(command: Uint8Array): Promise<Uint8Array> {
    signal.throwIfAborted();
    const response = await cardLink.transmit(toHex(command), signal);
    if (response !== undefined) return fromHex(response);
    throw new InstrumentError(
      'The sample left the reader in the middle of the reading. Put it back and repeat the step.',
    );
  }
  try {
    const signs = ics.declarations.authentication.includes('active');
    const { files, activeAuthentication = {} } = await converse(
      inspect(accessOf(ics, sample, 'pace'), signs, randomBytes),
      transmit,
    );
    const items = Object.entries<Uint8Array | undefined>({ ...files, ...activeAuthentication });
    return {
      readAt: note(new Date().toISOString()),
      ...Object.fromEntries(items.map(([name, bytes]) => [name, data(bytes!)])),
    };
  } catch (error) {
    if (error instanceof ChipError) return { expected: note(error.expected), received: note(error.received) };
    if (error instanceof AccessRefusedError) return { refusal: note(error.message) };
    if (error instanceof UnsupportedError)
      return { obstacle: note(`The chip uses ${error.message}, which cardbench lacks.`) };
    throw error;
  }
}

function filesIn(evidence: EvidenceSet): LdsContents {
  const found = LDS_FILES.filter(({ name }) => name in evidence);
  return Object.fromEntries(found.map(({ name }) => [name, fromHex(evidenceOf(evidence, name, 'data').hex)]));
}

function changesSince(evidence: EvidenceSet): Finding[] {
  const hexOf = (name: string): string | undefined =>
    name in evidence ? evidenceOf(evidence, name, 'data').hex : undefined;
  return LDS_FILES.filter(({ name }) => hexOf(name) !== hexOf(recalled(name))).map(({ name }) => [
    `${name} as it was before the stress`,
    hexOf(name) ? 'other bytes' : 'no such file',
  ]);
}

function challengeFaults(evidence: EvidenceSet, { DG14: dg14, DG15: dg15 }: LdsContents): Measurement[] {
  if (!('challenge' in evidence) || !dg15) return [];
  const [challenge, signature] = ['challenge', 'signature'].map((name) =>
    fromHex(evidenceOf(evidence, name, 'data').hex),
  );
  const failing = (received: string): Measurement[] => [
    faults('activeAuthentication', [['a signature that fits the key in DG15', received]]),
  ];
  try {
    return answersChallenge({ dg14, dg15 }, challenge!, signature!)
      ? [faults('activeAuthentication', [])]
      : failing('one that does not');
  } catch (error) {
    if (error instanceof MalformedError) return failing(`one that cannot be checked: ${error.message}`);
    throw error;
  }
}

function remarkOn({ algorithm, signer, chain }: PassiveAuthentication): string {
  const validity = {
    current: '',
    expired: ` The signer’s certificate expired on ${signer?.notAfter.slice(0, 10)}.`,
    'not-yet-valid': ' The signer’s certificate is not yet valid.',
  };
  return `EF.SOD is signed in ${algorithm} by ${signer?.subject}. Chain: ${CHAIN_WORDS[chain].replace(/^./, (first) => first.toLowerCase())}.${validity[signer?.validity ?? 'current']}`;
}

function measureReading(evidence: EvidenceSet, ics: ChipIcs, stressed: boolean): StepFindings {
  const text = (name: string): string => evidenceOf(evidence, name, 'observation').text;
  if ('expected' in evidence) return { measurements: [faults('reading', [[text('expected'), text('received')]])] };
  // After a stress, the MRZ has already been shown to be right.
  if ('refusal' in evidence && stressed)
    return { measurements: [faults('reading', [['access with the MRZ that worked before the stress', 'a refusal']])] };
  if (!('readAt' in evidence))
    return { measurements: [], problems: [text('refusal' in evidence ? 'refusal' : 'obstacle')] };

  const files = filesIn(evidence);
  const pem = ics.declarations.laboratory.countryCertificates;
  const result = authenticatePassively(files, pem ? certificatesInPem(pem) : [], new Date(text('readAt')));
  const { signatureValid, undecided, problem = '', chain, dataGroups } = result;
  const altered = dataGroups.filter(({ hash }) => hash === 'mismatch' || (hash === 'not-covered' && signatureValid));
  return {
    measurements: [
      ...(stressed ? [faults('changes', changesSince(evidence))] : []),
      faults('reading', []),
      faults(
        'hashes',
        altered.map(({ number, hash }) => [
          `DG${number} with the hash that EF.SOD has for it`,
          hash === 'mismatch' ? 'other bytes' : 'an EF.SOD without one',
        ]),
      ),
      ...(undecided
        ? []
        : [
            faults(
              'signature',
              signatureValid
                ? []
                : [['a valid signature', `none: ${problem.replace(/^The/, 'the').replace(/\.$/, '')}`]],
            ),
          ]),
      ...(chain === 'unchecked' || chain === 'unknown-issuer'
        ? []
        : [
            faults(
              'chain',
              chain === 'invalid' ? [['a signer certificate that its country signed', 'one that it did not']] : [],
            ),
          ]),
      ...challengeFaults(evidence, files),
    ],
    problems: undecided ? [problem] : chain === 'unknown-issuer' ? [`${CHAIN_WORDS[chain]}.`] : [],
    remark: remarkOn(result),
  };
}

/** With `stressed`, the step must recall one that was made without. */
export function functionCheck(ics: ChipIcs, sample: string, stressed = false): Pick<Procedure, 'gather' | 'measure'> {
  return {
    gather: (bench, signal) => read(bench, ics, sample, stressed, signal),
    measure: (evidence) => measureReading(evidence, ics, stressed),
  };
}
