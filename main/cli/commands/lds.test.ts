import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { authenticatePassively } from '../../../core/emrtd/passive-authentication.ts';
import { integer, oidBytes } from '../../../core/emrtd/pki/der.ts';
import { securityObjectOf } from '../../../core/emrtd/security-object.ts';
import { tlv } from '../../../core/emrtd/tlv.ts';
import { fromHex } from '../../../core/hex.ts';
import { readCountryCertificates, readPassportDump } from '../../../drivers/files/passport-dump.ts';
import { cardbench } from '../../../testing/cli.ts';
import { corpusPath, needProgram } from '../../../testing/outside.ts';
import { scratchFolder } from '../../../testing/scratch.ts';

const GROUPS = [tlv(0x61, tlv(0x5f1f, fromHex('3C3C'))), tlv(0x75, new Uint8Array(300).fill(7))];
const RSA = '-newkey rsa:2048';
const ec = (curve, encoding = 'named_curve') =>
  `-newkey ec -pkeyopt ec_paramgen_curve:${curve} -pkeyopt ec_param_enc:${encoding}`;

/** A passport that OpenSSL has signed, so that our checks cannot merely share a mistake with our simulator. */
function issue(context, key, hash = 'sha256', options = '') {
  needProgram(context, 'openssl');
  const [folder, pki] = [scratchFolder(), scratchFolder()];
  const openssl = (line) => execFileSync('openssl', line.split(' ').filter(Boolean), { cwd: pki, stdio: 'pipe' });
  openssl(`req -x509 ${key} -nodes -keyout csca.key -out csca.pem -subj /C=UT/CN=Country -days 30`);
  openssl(
    `req -x509 ${key} -nodes -keyout ds.key -out ds.crt -subj /C=UT/CN=Signer -days 10 -${hash} -CA csca.pem -CAkey csca.key`,
  );
  const hashes = GROUPS.map((group, index) =>
    tlv(0x30, integer(index + 1), tlv(4, createHash('sha256').update(group).digest())),
  );
  writeFileSync(
    join(pki, 'content'),
    tlv(0x30, integer(0), tlv(0x30, tlv(6, oidBytes('2.16.840.1.101.3.4.2.1'))), tlv(0x30, ...hashes)),
  );
  const signed = openssl(
    `cms -sign -binary -nodetach -in content -econtent_type 2.23.136.1.1.1 -signer ds.crt -inkey ds.key -md ${hash} -outform DER ${options}`,
  );
  for (const [index, file] of [...GROUPS, tlv(0x77, signed)].entries())
    writeFileSync(join(folder, `file ${index}`), file);
  return { folder, csca: join(pki, 'csca.pem') };
}

const flipped = (bytes, index, bit = 0) => bytes.map((byte, at) => (at === index ? byte ^ (1 << bit) : byte));

test.for([
  ['RSA with SHA-1', RSA, 'sha1', ''],
  ['RSA with SHA-512', RSA, 'sha512', '-keyid -stream'],
  ['RSA-PSS with SHA-384', '-newkey rsa:1025', 'sha384', '-keyopt rsa_padding_mode:pss'],
  ['ECDSA with SHA-256', ec('prime256v1'), 'sha256', ''],
  ['ECDSA with SHA-256', ec('secp224r1'), 'sha256', ''],
  ['ECDSA with SHA-512', ec('secp521r1', 'explicit'), 'sha512', ''],
  ['ECDSA with SHA-224', ec('brainpoolP224r1'), 'sha224', ''],
  ['ECDSA with SHA-384', ec('brainpoolP320r1'), 'sha384', ''],
  ['ECDSA with SHA-256', ec('brainpoolP384r1', 'explicit'), 'sha256', ''],
])('%s (%s)', async ([algorithm, key, hash, options], context) => {
  const { folder, csca } = issue(context, key, hash, options);
  const [{ files }, countries] = [await readPassportDump(folder), await readCountryCertificates(csca)];
  const now = new Date(Date.now() + 60_000);
  expect(authenticatePassively(files, countries, now)).toMatchObject({
    signatureValid: true,
    algorithm,
    chain: 'valid',
  });
  const later = authenticatePassively(files, countries, new Date(Date.now() + 11 * 86_400_000));
  expect(later).toMatchObject({ signatureValid: true, chain: 'expired', signer: { validity: 'expired' } });

  const sod = files['EF.SOD'];
  const { signature, signer } = securityObjectOf(sod);
  const changedIn = (part) =>
    authenticatePassively({ ...files, 'EF.SOD': flipped(sod, part.byteOffset + part.length - 1) }, countries, now);
  expect(changedIn(signature).signatureValid).toBe(false);
  expect(changedIn(signer.signed.signature).chain).toBe('invalid');
});

test('the command tells a pass, a fail and what it cannot decide', (context) => {
  const { folder, csca } = issue(context, ec('prime256v1'));
  const lds = (...more) => cardbench(['lds', folder, '--json', ...more]);
  writeFileSync(join(folder, 'notes.txt'), 'a note that begins like DG1\n');
  writeFileSync(join(folder, 'file 0'), Uint8Array.of(...GROUPS[0], 0, 0));
  expect(lds('--csca', csca)).toMatchObject({ status: 0, json: { chain: 'valid', ignored: ['notes.txt'] } });
  expect(lds('--csca', issue(context, ec('prime256v1')).csca)).toMatchObject({
    status: 3,
    json: { chain: 'unknown-issuer' },
  });
  expect(lds('--csca', join(folder, 'notes.txt')).stderr).toMatch(/notes.txt is not an X.509 certificate/);
  rmSync(join(folder, 'file 1'));
  expect(lds()).toMatchObject({ status: 3, json: { dataGroups: [{ hash: 'match' }, { hash: 'absent' }] } });
  writeFileSync(join(folder, 'file 1'), GROUPS[1].subarray(0, 100));
  writeFileSync(join(folder, 'extra'), tlv(0x6b, fromHex('0102')));
  expect(lds()).toMatchObject({
    status: 1,
    json: { dataGroups: [{ hash: 'match' }, { hash: 'mismatch' }, { number: 11, hash: 'not-covered' }] },
  });
  rmSync(join(folder, 'file 2'));
  expect(lds()).toMatchObject({ status: 2, stderr: expect.stringMatching(/holds no EF.SOD/) });
});

test('the specimen passports', async (context) => {
  for (const { file, lds } of JSON.parse(readFileSync(corpusPath(context, 'passports', 'expected.json'), 'utf8'))) {
    const folder = corpusPath(context, 'passports', file);
    const { status, json } = cardbench(['lds', folder, '--json']);
    expect(json).toMatchObject({
      signatureValid: lds.signatureValid,
      chain: 'unchecked',
      signer: { validity: 'expired' },
    });
    // One specimen has a DG15 that its EF.SOD does not cover.
    expect(status).toBe(json.dataGroups.some(({ hash }) => hash === 'not-covered') ? 3 : 0);
    expect(json.dataGroups.filter(({ hash }) => hash === 'match').map(({ number }) => number)).toEqual(lds.matching);

    const { files } = await readPassportDump(folder);
    const check = (changes) => authenticatePassively({ ...files, ...changes }, [], new Date());
    expect(check({ DG2: flipped(files.DG2, 5000) }).dataGroups[1]).toEqual({ number: 2, hash: 'mismatch' });

    // Only a country certificate vouches for the signer's own, so a change inside that may go unseen here.
    const sod = files['EF.SOD'];
    const { bytes, signature } = securityObjectOf(sod).signer.signed;
    const inCertificate = (index) => index >= bytes.byteOffset && index < signature.byteOffset + signature.length;
    const unseen = [...sod.keys()].filter(
      (index) => check({ 'EF.SOD': flipped(sod, index, index % 8) }).signatureValid,
    );
    expect(unseen.filter((index) => !inCertificate(index))).toEqual([]);
  }
});
