import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../core/errors.ts';
import { parseAddress } from './address.ts';

test.each([
  ['TCPIP::192.0.2.5::INSTR', { kind: 'vxi11', host: '192.0.2.5', device: 'inst0' }],
  [' tcpip0::scope.lab ', { kind: 'vxi11', host: 'scope.lab', device: 'inst0' }],
  ['TCPIP0::gateway::gpib0,5::INSTR', { kind: 'vxi11', host: 'gateway', device: 'gpib0,5' }],
  ['TCPIP::scope,1024::inst1', { kind: 'vxi11', host: 'scope', device: 'inst1', port: 1024 }],
  ['TCPIP0::[fe80::1]::5025::SOCKET', { kind: 'socket', host: 'fe80::1', port: 5025 }],
  ['TCPIP::scope::hislip0::INSTR', { kind: 'hislip', host: 'scope', device: 'hislip0', port: 4880 }],
  ['TCPIP::scope::hislip1,4881', { kind: 'hislip', host: 'scope', device: 'hislip1', port: 4881 }],
  ['VICP::scope::INSTR', { kind: 'vicp', host: 'scope', port: 1861 }],
  ['ASRL/dev/ttyUSB0::INSTR', { kind: 'serial', path: '/dev/ttyUSB0' }],
  ['COM12', { kind: 'serial', path: 'COM12' }],
  ['USB0::0x2A8D::0x1766::MY123::0::INSTR', { kind: 'library', resource: 'USB0::0x2A8D::0x1766::MY123::0::INSTR' }],
  ['GPIB0::22::INSTR', { kind: 'library', resource: 'GPIB0::22::INSTR' }],
])('%s', (text, address) => expect(parseAddress(text)).toEqual(address));

test.each([
  '',
  '192.0.2.5',
  'TCPIP::host::SOCKET',
  'TCPIP::host::0::SOCKET',
  'TCPIP::host::65536::SOCKET',
  'TCPIP::a b::INSTR',
])('refuses "%s"', (text) => expect(() => parseAddress(text)).toThrow(InputError));

test('any text is an address or a clear refusal', () => {
  const part = fc.oneof(
    fc.constantFrom('TCPIP', 'VICP', 'ASRL', 'USB', 'INSTR', 'SOCKET', 'hislip0,', '5025', '[::1]'),
    fc.string(),
  );
  fc.assert(
    fc.property(fc.array(part, { maxLength: 5 }), (parts) => {
      try {
        return 'kind' in parseAddress(parts.join('::'));
      } catch (error) {
        return error instanceof InputError;
      }
    }),
  );
});
