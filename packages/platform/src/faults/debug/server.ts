import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../support/index.js';
import type { System } from '../../system/index.js';
import type { BenchSettings } from '../experiment/bench.js';
import type { RunResult } from '../experiment/result.js';
import { prepareRun } from '../experiment/run.js';
import type { Faults } from '../spec/fault.js';
import { parseFaults } from '../spec/parse.js';
import { History, type Journey } from './history.js';
import { frame, INTERRUPT, PacketReader } from './packets.js';
import { Stub } from './stub.js';

/** The protocol has no authentication, so it is never offered to other machines. */
const LOOPBACK = '127.0.0.1';
const LAST_PORT = 65_535;

export interface DebugSettings extends BenchSettings {
  /** 0 picks a free one. */
  readonly port: number;
  /** Where gdb finds the run: at reset (the default), or just after the first fault has landed. */
  readonly stopAt?: 'reset' | 'fault';
  readonly onListening?: (port: number) => void;
}

async function acceptOne({ port, onListening }: DebugSettings): Promise<Socket> {
  const server = createServer({ noDelay: true });
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new InputError(`cannot wait for gdb on port ${port}: ${code === 'EADDRINUSE' ? 'it is in use' : message}`);
  }
  try {
    const connection = once(server, 'connection');
    onListening?.((server.address() as AddressInfo).port);
    return (await connection)[0] as Socket;
  } finally {
    server.close();
  }
}

/** Packets are answered one after another. Only an interrupt overtakes. */
function converse(socket: Socket, stub: Stub): Promise<void> {
  const reader = new PacketReader();
  let isInterrupted = false;
  const answer = async (packet: string): Promise<void> => {
    if (stub.isFinished) return;
    let reply = stub.answer(packet);
    while (typeof reply !== 'string') {
      const stretch = isInterrupted || socket.destroyed ? reply.return(stub.interrupted()) : reply.next();
      if (stretch.done) reply = stretch.value;
      else await setImmediate();
    }
    isInterrupted = false;
    socket.write(frame(reply), 'latin1');
    if (stub.isFinished) socket.end();
  };
  return new Promise((resolve, reject) => {
    let queue = Promise.resolve();
    socket.setEncoding('latin1').on('data', (chunk: string) => {
      for (const packet of reader.read(chunk)) {
        if (packet === INTERRUPT) isInterrupted = true;
        else socket.write(packet === undefined ? '-' : '+');
        if (packet !== INTERRUPT && packet !== undefined) queue = queue.then(() => answer(packet)).catch(reject);
      }
    });
    // A connection that breaks is a debugger that has gone, and `close` follows.
    socket.on('error', () => undefined).on('close', () => resolve(queue));
  });
}

function endOf(journey: Journey): number {
  for (;;) {
    const stretch = journey.next();
    if (stretch.done) return stretch.value.hart;
  }
}

/** Waits for one gdb on loopback and serves it. When it leaves, the run goes on to its end and is judged. */
export async function debugRun(system: System, faults: Faults, settings: DebugSettings): Promise<RunResult> {
  const { port, stopAt } = settings;
  if (!Number.isInteger(port) || port < 0 || port > LAST_PORT) {
    throw new InputError(`the port for gdb must be from 0 to ${LAST_PORT}, not ${port}`);
  }
  const run = prepareRun(system, parseFaults(faults), settings);
  const history = new History(run);
  const toFault = stopAt === 'fault' && run.schedule.pending;
  const hart = toFault ? endOf(history.forward({ breakpoints: [], watchpoints: [] }, 'fault')) : 0;
  const socket = await acceptOne(settings);
  try {
    await converse(socket, new Stub(system, history, hart));
  } finally {
    socket.destroy();
  }
  return run.complete();
}
