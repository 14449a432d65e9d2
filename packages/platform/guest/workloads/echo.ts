// Sends each request of the `echo` peer back, until the peer says goodbye.

import { NetworkFrontEnd } from '../drivers/index';
import { alignUp, copyBytes, copyWords, must, program, reportDecimal } from '../lib/index';
import { ECHO_ETHER_TYPE, EchoField, EchoKind, MAC_BYTES } from './parts/echo-protocol';

const network = new NetworkFrontEnd();

function isEchoFrame(frame: u32, bytes: u32): boolean {
  const etherType = (load8(frame + EchoField.EtherType) << 8) | load8(frame + EchoField.EtherType + 1);
  return bytes >= EchoField.Payload && etherType === ECHO_ETHER_TYPE;
}

function reply(request: u32, bytes: u32): void {
  const frame = must(network.frameToSend());
  copyWords(frame, request, alignUp(bytes, 4));
  copyBytes(frame + EchoField.Destination, request + EchoField.Source, MAC_BYTES);
  copyBytes(frame + EchoField.Source, request + EchoField.Destination, MAC_BYTES);
  network.send(bytes);
}

function main(driver: u32): i32 {
  must(network.connect(driver, 0));
  for (;;) {
    const bytes = must(network.receive());
    const frame = network.receivedFrame;
    if (!isEchoFrame(frame, bytes)) continue;
    if (load8(frame + EchoField.Kind) === EchoKind.Goodbye) {
      reportDecimal('requests', i32(load32(frame + EchoField.Number)));
      return 0;
    }
    reply(frame, bytes);
  }
}

program.register(main);
