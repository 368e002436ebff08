import { X509Certificate } from 'node:crypto';
import { expect, test } from 'vitest';
import { exampleIcs } from '../../../testing/campaigns.ts';
import { countryCertificate } from './issuer.ts';

test('the example ICS holds the simulated country’s certificate, which OpenSSL finds self-signed', () => {
  const inExample = new X509Certificate(exampleIcs('epassport-chip').declarations.laboratory.countryCertificates);
  expect(inExample.raw.equals(countryCertificate())).toBe(true);
  expect(inExample.verify(inExample.publicKey)).toBe(true);
});
