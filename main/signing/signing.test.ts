import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { runSimulated } from '../../testing/campaigns.ts';
import { cardbench } from '../../testing/cli.ts';
import { apiOf, newKey, signed, smallIcs } from '../../testing/lab.ts';
import { needFile, needPackage, needProgram } from '../../testing/outside.ts';
import { scratchFile, scratchFolder } from '../../testing/scratch.ts';
import { issueReport } from '../report/issue.ts';
import { readCertificates } from './certificates.ts';
import { verifyReport } from './verify.ts';

const smallCampaign = () => runSimulated({ ics: smallIcs(), caseIds: ['M.4.1'] });

function expectValidByPoppler(context, pdf) {
  needProgram(context, 'pdfsig');
  const { stdout } = spawnSync('pdfsig', ['-nocert', scratchFile('report.pdf', pdf)], { encoding: 'utf8' });
  for (const line of ['ETSI.CAdES.detached', 'Total document signed', 'Signature is Valid'])
    expect(stdout).toContain(line);
}

/** An authority, and a certificate of its making for `name`, as files in a folder. */
function opensslIn(context) {
  needProgram(context, 'openssl');
  const folder = scratchFolder();
  const openssl = (line, ...more) =>
    execFileSync('openssl', [...line.split(' '), ...more], { cwd: folder, stdio: 'pipe' });
  openssl(
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ca.key -out ca.crt -subj /CN=Authority',
  );
  const issue = (name, key = 'rsa:2048', extension = 'keyUsage=digitalSignature') =>
    openssl(
      `req -x509 -CA ca.crt -CAkey ca.key -newkey ${key} -nodes -keyout ${name}.key -out ${name}.crt -subj /CN=${name} -addext basicConstraints=CA:false -addext ${extension}`,
    );
  return { openssl, issue, at: (name) => join(folder, name) };
}
const P384 = 'ec -pkeyopt ec_paramgen_curve:P-384';

test('a report verifies as signed, and not with any byte changed, added or cut', async (context) => {
  const { workbench, campaign } = await smallCampaign();
  const { pdf } = await signed(workbench, campaign.id);
  expect(await verifyReport(pdf)).toMatchObject({
    intact: true,
    signer: 'Example Laboratory',
    trusted: false,
    verdict: 'pass',
    simulated: true,
    level: 'B-B',
  });

  const changed = (index, bit = 1) => pdf.with(index, pdf[index] ^ bit);
  const signatureAt = Buffer.from(pdf).lastIndexOf('/Contents <') + 11;
  const place = fc.oneof(fc.nat(pdf.length - 1), fc.integer({ min: signatureAt - 2, max: signatureAt + 2200 }));
  await fc.assert(
    fc.asyncProperty(
      place,
      fc.constantFrom(1, 2, 4, 32),
      async (index, bit) => !(await verifyReport(changed(index, bit))).intact,
    ),
    { numRuns: 400 },
  );
  for (const bytes of [
    Buffer.concat([pdf, Buffer.from('\n')]),
    pdf.subarray(0, -1),
    changed(0),
    changed(pdf.length - 1),
  ])
    expect(await verifyReport(bytes)).toMatchObject({ intact: false, verdict: null });
  expect(cardbench(['verify', scratchFile('a.pdf', changed(5000))]).status).toBe(1);
  expect(cardbench(['verify', scratchFile('a.pdf', 'text')]).status).toBe(2);
  expectValidByPoppler(context, pdf);
});

test.for([
  ['RSA', 'rsa:2048', [], 'plain passphrase'],
  ['P-384', P384, [], 'plain passphrase'],
  ['RSA in the old ciphers', 'rsa:2048', ['-legacy'], 'plain passphrase'],
  ['RSA under an accented passphrase', 'rsa:2048', [], 'hasło Łódź ü'],
  ['RSA under no passphrase', 'rsa:2048', [], ''],
])(
  'a PKCS#12 file of OpenSSL signs, and leads to its authority alone: %s',
  async ([, key, flags, passphrase], context) => {
    const { openssl, issue, at } = opensslIn(context);
    issue('signer', key);
    openssl(
      'pkcs12 -export -in signer.crt -inkey signer.key -certfile ca.crt -out key.p12 -passout',
      `pass:${passphrase}`,
      ...flags,
    );
    const { workbench, campaign } = await smallCampaign();
    await expect(issueReport(workbench, campaign.id, {}, { path: at('key.p12'), passphrase: 'wrong' })).rejects.toThrow(
      /passphrase does not open/,
    );
    const { pdf } = await issueReport(workbench, campaign.id, {}, { path: at('key.p12'), passphrase });
    const trustedBy = async (path) => (await verifyReport(pdf, await readCertificates(path))).trusted;
    expect([await trustedBy(at('ca.crt')), await trustedBy(opensslIn(context).at('ca.crt'))]).toEqual([true, false]);
    expectValidByPoppler(context, pdf);
  },
);

test('a time stamp makes it B-T, and a server that fails or stamps something else issues nothing', async (context) => {
  const { openssl, issue, at } = opensslIn(context);
  issue('stamper', 'rsa:2048', 'extendedKeyUsage=critical,timeStamping');
  writeFileSync(
    at('tsa.cnf'),
    '[tsa]\ndefault_tsa=a\n[a]\nserial=serial\nsigner_cert=stamper.crt\nsigner_key=stamper.key\nsigner_digest=sha256\ndefault_policy=1.2.3.4\ndigests=sha256\n',
  );
  const server = createServer(async (request, response) => {
    if (request.url === '/down') return response.writeHead(503).end();
    writeFileSync(at('query'), await buffer(request));
    if (request.url === '/other') openssl('ts -query -data tsa.cnf -sha256 -cert -out query');
    response
      .writeHead(200, { 'Content-Type': 'application/timestamp-reply' })
      .end(openssl('ts -reply -config tsa.cnf -queryfile query'));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());

  const { workbench, campaign } = await smallCampaign();
  const key = await newKey();
  const stampedBy = async (path) => {
    await apiOf(workbench)('signing.set', { timeStampUrl: `http://127.0.0.1:${server.address().port}/${path}` });
    return issueReport(workbench, campaign.id, {}, key);
  };
  await expect(stampedBy('down')).rejects.toThrow(/gave no time stamp/);
  await expect(stampedBy('other')).rejects.toThrow(/not issued|nothing was issued/);
  expect(workbench.store.reports.of(campaign.id)).toEqual([]);

  const { pdf } = await stampedBy('');
  const result = await verifyReport(pdf, await readCertificates(at('ca.crt')));
  expect(result).toMatchObject({ intact: true, level: 'B-T', timeStamp: { authority: 'stamper', trusted: true } });
  const stampedAt = Buffer.from(pdf).indexOf(
    Buffer.from(result.timeStamp.time.replace(/\D/g, '').slice(0, 14)).toString('hex').toUpperCase(),
  );
  expect(stampedAt).toBeGreaterThan(0);
  expect((await verifyReport(pdf.with(stampedAt + 7, pdf[stampedAt + 7] ^ 1))).intact).toBe(false);
  expectValidByPoppler(context, pdf);
});

test.for([
  ['RSA', 'rsa:2048'],
  ['ECDSA', P384],
])('a PKCS#11 token signs with %s', async ([, key], context) => {
  const tokenModule = needFile(context, '/usr/lib/softhsm/libsofthsm2.so');
  needProgram(context, 'pkcs11-tool');
  needPackage(context, 'pkcs11js');
  const { openssl, issue, at } = opensslIn(context);
  issue('signer', key);
  openssl('x509 -in signer.crt -outform der -out signer.der');
  mkdirSync(at('tokens'));
  writeFileSync(at('softhsm.conf'), `directories.tokendir = ${at('tokens')}\n`);
  const env = { ...process.env, SOFTHSM2_CONF: at('softhsm.conf') };
  const tool = (program, line, ...more) => execFileSync(program, [...line.split(' '), ...more], { env, stdio: 'pipe' });
  tool('softhsm2-util', '--init-token --free --label lab --so-pin 12345678 --pin 1234');
  tool('softhsm2-util', '--token lab --label key --id 01 --pin 1234 --import', at('signer.key'));
  tool(
    'pkcs11-tool',
    `--module ${tokenModule} --token-label lab --pin 1234 --type cert --id 01 --write-object`,
    at('signer.der'),
  );

  const { workbench, campaign } = await smallCampaign();
  await apiOf(workbench)('signing.set', { tokenModule });
  const sign = (token, pin) =>
    cardbench(['report', campaign.id, '--data', workbench.store.folder, '--out', at('r.pdf'), '--token', token], {
      env: { ...env, CARDBENCH_KEY_PASSPHRASE: pin },
    });
  expect(sign('lab', '0000').stderr).toMatch(/refused the PIN/);
  expect(sign('other', '1234').stderr).toMatch(/There are: signer on lab/);
  expect(existsSync(at('r.pdf'))).toBe(false);
  expect(sign('lab', '1234').status).toBe(0);
  expect(cardbench(['verify', at('r.pdf'), '--trust', at('ca.crt'), '--json']).json).toMatchObject({
    intact: true,
    signer: 'signer',
    trusted: true,
  });
  expectValidByPoppler(context, readFileSync(at('r.pdf')));
});
