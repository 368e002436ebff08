// A tester that knows only characters can exchange APDUs too, through the reader's scripts.
import type { CardLink } from '../bench/card-roles.ts';
import type { ContactTester, Corner } from '../bench/contact-roles.ts';
import { playScenario } from '../scenario/play.ts';
import type { Script } from '../scenario/scenario.ts';
import { contactDialect } from './dialect.ts';
import { PortLine } from './port-line.ts';
import { ReaderEnd } from './reader-end.ts';

export function apduLinkOver(tester: ContactTester, corner: Corner): CardLink {
  let run: <Result>(script: (reader: ReaderEnd) => Script<Result>, signal: AbortSignal) => Promise<Result | undefined>;
  return {
    async connect(signal) {
      const { origin } = await tester.open({ subject: 'a reset and some commands', corner }, signal);
      const [reader, line, dialect] = [new ReaderEnd(), new PortLine(tester, 'reader'), contactDialect('reader')];
      // One decoder follows the card through all the calls.
      const decode = dialect.decoder();
      run = async <Result>(script: (reader: ReaderEnd) => Script<Result>, signal: AbortSignal) => {
        let result: Result | undefined;
        const scenario = {
          key: 'link',
          title: 'APDU link',
          timeout: 1,
          *script(): Script {
            result = yield* script(reader);
          },
        };
        await playScenario(scenario, { ...dialect, decoder: () => decode }, line, signal);
        return result;
      };
      let atr: string | undefined;
      await run(function* (reader) {
        atr = String((yield* reader.reset()).hex);
        yield* reader.select((reader.atr.specific?.protocol ?? reader.atr.protocols[0]) === 1 ? 1 : 0);
      }, signal);
      return { origin, cardPresent: atr !== undefined, atr };
    },
    transmit: (command, signal) => run((reader) => reader.command(command), signal),
  };
}
