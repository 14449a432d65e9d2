// The web server's clients. They check every byte of every reply, and ask again on a new connection for what a broken
// one has left unanswered, as browsers do.

import type { PeerLink } from '@faultline/platform/machine';
import { InputError, unknownName } from '@faultline/platform/support';
import { integerOptions, type JudgingPeer, type Settings, type Verdict } from '@faultline/platform/system';
import { Flag, PORTS } from '../../guest/web/wire.js';
import { decode, encode, type Segment } from './frames.js';
import { exchange, isPersistent, QUIT, THESIS_WORKLOADS, type Workload, WORKLOADS } from './requests.js';

const REQUESTS_PER_CONNECTION = 20;
const PIPELINE_DEPTH = 4;
const MAX_CLIENTS = 6;
/** Without an end to the attempts, a machine that has hung could never be known to have. */
const MAX_ATTEMPTS = 12;
const CYCLES = { min: 1, max: 2 ** 40 };

interface Client {
  /** The numbers of the requests that it has taken on, in order. The first `inFlight` of them have been sent. */
  requests: number[];
  inFlight: number;
  stage: 'resting' | 'opening' | 'open' | 'finished';
  port: number;
  sent: number;
  received: number;
  /** What has come of the first reply. */
  partial: string;
  /** Connections in a row that brought no reply. */
  attempts: number;
  timer: number;
}

export interface WebState {
  readonly clients: Client[];
  /** When the next request is due. The clients take turns, so that requests come at a steady rate. */
  dueCycle: number;
  taken: number;
  answered: number;
  connections: number;
  /** Connections that were reset or timed out. */
  broken: number;
  wrongReplies: number;
  /** When the first workload began. */
  readonly startCycle: number;
  /** When the last reply of each workload came. */
  readonly workloadEnds: number[];
}

type Pace = Record<'requests' | 'clients' | 'intervalCycles' | 'startCycle' | 'timeoutCycles', number>;

class WebPeer implements JudgingPeer<WebState> {
  private readonly total: number;

  constructor(
    private readonly workloads: readonly Workload[],
    private readonly pace: Pace,
  ) {
    this.total = workloads.length * pace.requests;
  }

  createState(): WebState {
    const counts = { inFlight: 0, port: 0, sent: 0, received: 0, attempts: 0 };
    const clients = Array.from({ length: this.pace.clients }, (_, timer): Client => ({
      ...counts,
      requests: [],
      stage: 'resting',
      partial: '',
      timer,
    }));
    const { startCycle } = this.pace;
    const totals = { taken: 0, answered: 0, connections: 0, broken: 0, wrongReplies: 0 };
    return { clients, startCycle, dueCycle: startCycle, ...totals, workloadEnds: [] };
  }

  start(state: WebState, link: PeerLink): void {
    for (const client of state.clients) this.awaitTurn(state, client, 1, link);
  }

  timer(state: WebState, tag: number, link: PeerLink): void {
    const client = state.clients[tag % MAX_CLIENTS];
    if (client.timer !== tag) return;
    if (client.stage === 'resting') this.connect(state, client, link);
    else if (client.stage === 'open' && client.inFlight === 0 && client.requests.length > 0) this.ask(client, link);
    else this.reconnect(state, client, link);
  }

  receive(state: WebState, frame: Uint8Array, link: PeerLink): void {
    const segment = decode(frame);
    const client = state.clients.find(({ port, stage }) => port === segment?.port && stage.startsWith('open'));
    if (!segment || !client) return;
    if (segment.flags === Flag.Open) {
      if (client.stage === 'opening') this.ask(client, link);
    } else if (segment.flags !== 0 || segment.sequence > client.received) {
      this.reconnect(state, client, link);
    } else if (segment.sequence === client.received) {
      this.readReplies(state, client, segment, link);
    }
  }

  judge({ answered, wrongReplies }: WebState): Verdict {
    if (wrongReplies > 0) return { verdict: 'wrong', reason: `${wrongReplies} replies were wrong` };
    if (answered >= this.total) return { verdict: 'right' };
    return { verdict: 'incomplete', reason: `${answered} of ${this.total} requests were answered` };
  }

  private workloadOf(request: number): Workload {
    return this.workloads[Math.floor(request / this.pace.requests)];
  }

  /** Replaces the client's timer. */
  private alarm(client: Client, delayCycles: number, link: PeerLink): void {
    client.timer += MAX_CLIENTS;
    link.setTimer(Math.max(delayCycles, 1), client.timer);
  }

  private awaitTurn(state: WebState, client: Client, requests: number, link: PeerLink): void {
    const cycle = Math.max(state.dueCycle, link.cycle);
    state.dueCycle = cycle + requests * this.pace.intervalCycles;
    this.alarm(client, cycle - link.cycle, link);
  }

  private send(client: Client, flags: number, payload: string, link: PeerLink): void {
    link.send(encode({ port: client.port, flags, sequence: client.sent, payload }));
    client.sent += payload.length;
  }

  /** Takes on one connection's worth of requests, all of one workload. */
  private takeRequests(state: WebState): number[] {
    const { requests } = this.pace;
    if (state.taken === this.total) return [];
    const most = isPersistent(this.workloadOf(state.taken)) ? REQUESTS_PER_CONNECTION : 1;
    return Array.from({ length: Math.min(most, requests - (state.taken % requests)) }, () => state.taken++);
  }

  /** With no request left to take on, the client that has had the last reply asks the server to quit. */
  private connect(state: WebState, client: Client, link: PeerLink): void {
    if (client.requests.length === 0) client.requests = this.takeRequests(state);
    const hasWork = client.requests.length > 0 || state.answered === this.total;
    if (!hasWork || client.attempts++ === MAX_ATTEMPTS) {
      client.stage = 'finished';
      return;
    }
    const port = ++state.connections % PORTS;
    Object.assign(client, { stage: 'opening', port, inFlight: 0, sent: 0, received: 0, partial: '' });
    this.send(client, Flag.Open, '', link);
    this.alarm(client, this.pace.timeoutCycles, link);
  }

  private reconnect(state: WebState, client: Client, link: PeerLink): void {
    if (client.requests.length > 0) state.broken++;
    this.send(client, Flag.Reset, '', link);
    client.stage = 'resting';
    this.alarm(client, Math.ceil(this.pace.timeoutCycles / MAX_ATTEMPTS), link);
  }

  private ask(client: Client, link: PeerLink): void {
    const burst = client.requests.slice(0, PIPELINE_DEPTH);
    client.stage = 'open';
    client.inFlight = burst.length;
    const text = burst.map((number) => exchange(this.workloadOf(number), number).request).join('');
    this.send(client, 0, text || QUIT, link);
    this.alarm(client, this.pace.timeoutCycles, link);
  }

  private readReplies(state: WebState, client: Client, { payload }: Segment, link: PeerLink): void {
    client.received += payload.length;
    client.partial += payload;
    while (client.partial !== '') {
      const [number] = client.requests;
      const reply = client.inFlight > 0 ? exchange(this.workloadOf(number), number).reply : undefined;
      if (reply?.startsWith(client.partial) && reply !== client.partial) return;
      if (reply === undefined || !client.partial.startsWith(reply)) {
        state.wrongReplies++;
        return this.reconnect(state, client, link);
      }
      client.partial = client.partial.slice(reply.length);
      this.countReply(state, client, link);
    }
  }

  private countReply(state: WebState, client: Client, link: PeerLink): void {
    const number = client.requests.shift() as number;
    const persists = isPersistent(this.workloadOf(number));
    state.answered++;
    state.workloadEnds[Math.floor(number / this.pace.requests)] = link.cycle;
    client.attempts = 0;
    if (--client.inFlight > 0) return;
    if (client.requests.length === 0) {
      if (persists) this.send(client, Flag.Finish, '', link);
      client.stage = 'resting';
    }
    this.awaitTurn(state, client, persists ? PIPELINE_DEPTH : 1, link);
  }
}

export function webPeer({ workloads = THESIS_WORKLOADS, ...numbers }: Settings): JudgingPeer<WebState> {
  if (!Array.isArray(workloads) || workloads.length === 0) throw new InputError('workloads must be a list of names');
  for (const name of workloads) if (!WORKLOADS.includes(name)) throw unknownName('workload', String(name), WORKLOADS);
  const pace = integerOptions(numbers, {
    requests: { min: 1, max: 1_000_000, default: 160 },
    clients: { min: 1, max: MAX_CLIENTS, default: 4 },
    intervalCycles: { ...CYCLES, min: 0, default: 75_000 },
    startCycle: { ...CYCLES, default: 1_000_000 },
    timeoutCycles: { ...CYCLES, default: 2_400_000 },
  });
  return new WebPeer(workloads, pace);
}
