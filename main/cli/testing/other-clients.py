"""Reads the simulated oscilloscope with clients that are not ours, and prints what they got as JSON.

Runs in a network namespace of its own, where the portmapper's port is free. The arguments start `cardbench simulate`.
"""
import json
import subprocess
import sys

import pyvisa

subprocess.run(['ip', 'link', 'set', 'lo', 'up'], check=True)
server = subprocess.Popen([*sys.argv[1:], 'simulate', '--portmapper', '--json'], stdout=subprocess.PIPE)
addresses = json.loads(server.stdout.readline())['scopeAddresses']
seen = {}


def describe(identity, preamble, codes):
    _, _, points, _, interval, _, _, increment, origin, reference = map(float, preamble.split(','))
    volts = [(code - reference) * increment + origin for code in codes]
    # The plain carrier before the trigger.
    lead = volts[:int(10e-6 / interval)]
    rises = sum(a < 0 <= b for a, b in zip(lead, lead[1:]))
    return {'identity': identity.strip(), 'whole': len(codes) == points, 'peak': max(lead), 'megahertz': rises / 10}


for protocol in ['socket', 'vxi11']:
    scope = pyvisa.ResourceManager('@py').open_resource(addresses[protocol], read_termination='\n', timeout=30000)
    scope.write(':TIMebase:SCALe 1e-4;:WAVeform:POINts:MODE RAW;:WAVeform:FORMat WORD;:SINGle')
    codes = scope.query_binary_values(':WAVeform:DATA?', datatype='H', is_big_endian=True)
    seen[f'pyvisa-py {protocol}'] = describe(scope.query('*IDN?'), scope.query(':WAVeform:PREamble?'), codes)
    scope.close()

    raw = ['--raw', '--port', addresses['socket'].split('::')[2]] if protocol == 'socket' else []

    def lxi(command):
        return subprocess.run(['lxi', 'scpi', '-a', '127.0.0.1', '-t', '30', *raw, command], capture_output=True, check=True).stdout

    lxi(':TIM:SCAL 1e-7;:WAV:FORM BYTE;:SING')
    block = lxi(':WAV:DATA?')
    seen[f'lxi {protocol}'] = describe(lxi('*IDN?').decode(), lxi(':WAV:PRE?').decode(), block[10:10 + int(block[2:10])])

server.terminate()
server.wait()
print(json.dumps(seen))
