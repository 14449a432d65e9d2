import { expect, test } from 'vitest';
import { echoPeer } from './echo-peer.js';
import { scriptPeer } from './script-peer.js';

function connect(peer) {
  const [state, sent, timers] = [peer.createState(), [], []];
  const link = { cycle: 0, send: (frame) => sent.push(Buffer.from(frame)), setTimer: (_, tag) => timers.push(tag) };
  peer.start(state, link);
  return {
    state,
    sent,
    wait: () => timers.splice(0).forEach((tag) => peer.timer(state, tag, link)),
    answer: (frame) => peer.receive(state, frame, link),
    verdict: (golden = state) => peer.judge(state, golden).verdict,
  };
}

const echoOf = (frame) => Buffer.concat([frame.subarray(6, 12), frame.subarray(0, 6), frame.subarray(12)]);

test('the echo peer repeats a request until it is answered, and forgives a repeated reply', () => {
  const { sent, state, wait, answer, verdict } = connect(echoPeer({ requests: 2 }));
  wait();
  wait();
  expect(sent).toEqual([sent[0], sent[0]]);
  answer(echoOf(sent[0]));
  answer(echoOf(sent[1]));
  wait();
  expect([sent.length, state.repeats, verdict()]).toEqual([3, 1, 'incomplete']);
  answer(echoOf(sent[2]));
  expect(verdict()).toBe('right');
  answer(echoOf(sent[2]).fill(0, 100, 101));
  expect(verdict()).toBe('wrong');
});

test('a script waits for what it expects, and judges by the fault-free frames', () => {
  const peer = scriptPeer({
    steps: [{ send: '01:02' }, { expect: 'AA ?? 01' }, { waitCycles: '1_000' }, { send: 'ff' }],
  });
  const [golden, other] = [connect(peer), connect(peer)];
  golden.answer(Uint8Array.of(0xbb));
  golden.answer(Uint8Array.of(0xaa, 7, 1, 9));
  expect(golden.sent).toHaveLength(1);
  golden.wait();
  expect(golden.sent.map((frame) => frame.toString('hex'))).toEqual(['0102', 'ff']);
  other.answer(Uint8Array.of(0xbb));
  expect(other.verdict(golden.state)).toBe('incomplete');
  other.answer(Uint8Array.of(0xaa, 8, 1, 9));
  expect(other.verdict(golden.state)).toBe('wrong');
});

test('options are checked', () => {
  expect(() => echoPeer({ request: 1 })).toThrow('unknown option "request"; did you mean "requests"?');
  expect(() => scriptPeer({ steps: [{ send: 'abc' }] })).toThrow('steps[0]: expected a frame as pairs of hex digits');
});
