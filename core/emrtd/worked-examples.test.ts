// The worked examples of ICAO Doc 9303 part 11, byte for byte.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { corpusPath } from '../../testing/outside.ts';
import { fromHex, toHex } from '../hex.ts';
import { decodeApdu, encodeApdu } from '../iso7816/apdu.ts';
import { internalAuthenticate, messageRepresentative } from './active-authentication.ts';
import { accessKeysOf, performBac } from './bac.ts';
import { AccessRefusedError, converse, encodeResponse } from './conversation.ts';
import { agreedKeys, mappedGenerator, paceInfoIn, passwordKeyOf, performPace } from './pace.ts';
import { secureChannel } from './secure-messaging.ts';

const examples = (context) =>
  JSON.parse(readFileSync(corpusPath(context, 'passports', 'icao9303-11-worked-examples.json'), 'utf8'));
const given =
  (...values) =>
  () =>
    fromHex(values.shift());

async function replay(conversation, exchanges) {
  const sent = [];
  const result = await converse(conversation, (command) => fromHex(exchanges[sent.push(toHex(command)) - 1].response));
  expect(sent).toEqual(exchanges.map(({ command }) => command));
  return result;
}

const bacOf = (bac) => performBac(bac.mrz_information, given(bac.rnd_ifd, bac.k_ifd));

test('BAC and the secure messaging after it (appendix D)', async (context) => {
  const { bac, secure_messaging } = examples(context);
  const keys = accessKeysOf(bac.mrz_information);
  expect([toHex(keys.encryption), toHex(keys.mac)]).toEqual([bac.k_enc, bac.k_mac]);
  const channel = secureChannel(await replay(bacOf(bac), bac.exchanges));
  for (const exchange of secure_messaging.exchanges) {
    const response = await replay(channel(decodeApdu(fromHex(exchange.plain_command))), [exchange]);
    expect(toHex(encodeResponse(response))).toBe(exchange.plain_response);
  }
});

test.for([
  ['990290008E08FA855A5D4C50A8EC9000', /MAC is wrong/],
  ['9000', /malformed/],
  ['6988', /bare status 6988/],
])('the protected response %s is refused', async ([response, message], context) => {
  const { bac, secure_messaging } = examples(context);
  const channel = secureChannel(await replay(bacOf(bac), bac.exchanges));
  const [exchange] = secure_messaging.exchanges;
  await expect(
    replay(channel(decodeApdu(fromHex(exchange.plain_command))), [{ ...exchange, response }]),
  ).rejects.toThrow(message);
});

test('a refusal of BAC differs from a wrong cryptogram', async (context) => {
  const { bac } = examples(context);
  const [challenge, last] = bac.exchanges;
  const ending = (response) => replay(bacOf(bac), [challenge, { ...last, response }]);
  await expect(ending('6300')).rejects.toThrow(AccessRefusedError);
  await expect(ending(`00${last.response.slice(2)}`)).rejects.toThrow(/wrong cryptogram/);
});

test('active authentication (appendix F)', (context) => {
  const { rnd_ifd, m1, command, message_representative } = examples(context).active_authentication;
  expect(toHex(encodeApdu(internalAuthenticate(fromHex(rnd_ifd))))).toBe(command);
  expect(toHex(messageRepresentative(fromHex(m1), fromHex(rnd_ifd)))).toBe(message_representative);
});

test('PACE with ECDH and generic mapping (appendix G.1)', async (context) => {
  const pace = examples(context).pace_ecdh_gm;
  const info = paceInfoIn(fromHex(pace.ef_card_access));
  const run = (exchanges) =>
    replay(performPace(info, pace.mrz_information, given(pace.terminal_map_private, pace.terminal_private)), exchanges);
  expect(toHex(passwordKeyOf(info, pace.mrz_information))).toBe(pace.k_pi);
  await run(pace.exchanges);
  await expect(run(pace.exchanges.with(4, { response: '7C0A86083ABB9674BCE93C099000' }))).rejects.toThrow(/token/);

  const generator = mappedGenerator(
    info.curve,
    fromHex(pace.nonce_s),
    BigInt(`0x${pace.chip_map_private}`),
    fromHex(pace.terminal_map_public),
  );
  expect(toHex(generator.toBytes(false))).toBe(pace.mapped_generator);
  const keys = agreedKeys(info, BigInt(`0x${pace.chip_private}`), fromHex(pace.terminal_public));
  expect([toHex(keys.encryption), toHex(keys.mac)]).toEqual([pace.ks_enc, pace.ks_mac]);
});
