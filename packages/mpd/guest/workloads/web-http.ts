// HTTP parser: splits a stream into requests, asks for their content one at a time, and adds the headers to replies.

import { copyBytes, Line, program, Status } from '@faultline/platform/guest/lib';
import { call, open, provide, serveForever } from '../component/index';
import { MAX_BODY_BYTES, MAX_PATH_BYTES, Reading, slotOf, SLOTS, startsWith } from '../web/common';
import { MAX_PAYLOAD_BYTES } from '../web/wire';

const SPACE = 0x20;
/** CR LF CR LF, as the last four bytes read. */
const END_OF_HEADERS = 0x0d0a_0d0a;
/** The length of `GET `. */
const PATH_START = 4;

const enum Stage {
  Parsing,
  Fetching,
  Finished,
}

class Session {
  stage: Stage = Stage.Parsing;
  isPersistent = false;
  unparsed: u32 = 0;
  readonly bytes = array<u32>(MAX_PAYLOAD_BYTES / 4);

  constructor(public handle: u32) {}
}

const sessions = objects(SLOTS, () => new Session(0));

function find(handle: u32): Session | null {
  const session = sessions[slotOf(handle)];
  return handle !== 0 && session.handle === handle ? session : null;
}

function openSession(handle: u32): i32 {
  place(addressOf(sessions[slotOf(handle)]), new Session(handle));
  return Status.Ok;
}

function close(handle: u32): i32 {
  const session = find(handle);
  if (session !== null) session.handle = 0;
  return Status.Ok;
}

function write(handle: u32, _a1: u32, buffer: u32, bytes: u32): i32 {
  const session = find(handle);
  if (session === null || bytes > MAX_PAYLOAD_BYTES - session.unparsed) return Status.Invalid;
  copyBytes(addressOf(session.bytes) + session.unparsed, buffer, bytes);
  session.unparsed += bytes;
  return Status.Ok;
}

/** The length of the first request, or 0 if it has not all come. */
function requestLength(session: Session): u32 {
  let recent: u32 = 0;
  for (let at: u32 = 0, end = session.unparsed; at < end; at++) {
    recent = (recent << 8) | load8(addressOf(session.bytes) + at);
    if (recent === END_OF_HEADERS) return at + 1;
  }
  return 0;
}

/** Takes the first request off the stream, and asks for its content. `Denied` stands for a malformed one. */
function beginRequest(session: Session, length: u32): i32 {
  const request = addressOf(session.bytes);
  const path = onStack(array<u32>(MAX_PATH_BYTES / 4));
  let end: u32 = PATH_START;
  while (end < length && load8(request + end) !== SPACE) end++;
  const pathBytes = end - PATH_START;
  session.isPersistent = startsWith(request + end, length - end, ' HTTP/1.1\r\n');
  const hasVersion = session.isPersistent || startsWith(request + end, length - end, ' HTTP/1.0\r\n');
  if (!startsWith(request, length, 'GET /') || !hasVersion || pathBytes > MAX_PATH_BYTES) {
    session.isPersistent = false;
    return Status.Denied;
  }
  if (startsWith(request, length, 'GET /quit ')) return Reading.Quit;
  copyBytes(addressOf(path), request + PATH_START, pathBytes);
  session.unparsed -= length;
  copyBytes(request, request + length, session.unparsed);
  return call(option<u32>('mpd.content.request'), session.handle, 0, addressOf(path), pathBytes);
}

function reply(session: Session, buffer: u32, status: string, body: u32, bodyBytes: u32): i32 {
  const head = onStack(new Line());
  head.text(session.isPersistent ? 'HTTP/1.1 ' : 'HTTP/1.0 ').text(status);
  head.text('\r\nContent-Length: ').decimal(bodyBytes).text('\r\n\r\n');
  copyBytes(buffer, head.address, head.length);
  copyBytes(buffer + head.length, body, bodyBytes);
  session.stage = session.isPersistent ? Stage.Parsing : Stage.Finished;
  return head.length + bodyBytes;
}

/** Gives one whole reply. */
function read(handle: u32, _a1: u32, buffer: u32, room: u32): i32 {
  const session = find(handle);
  if (session === null || room < MAX_PAYLOAD_BYTES) return Status.Invalid;
  if (session.stage === Stage.Finished) return Reading.End;
  if (session.stage === Stage.Parsing) {
    const length = requestLength(session);
    if (length === 0) return 0;
    const status = beginRequest(session, length);
    if (status === Status.Denied) return reply(session, buffer, '400 Bad Request', 0, 0);
    if (status === Status.NotFound) return reply(session, buffer, '404 Not Found', 0, 0);
    if (status !== Status.Ok) return status;
    session.stage = Stage.Fetching;
  }
  const body = onStack(array<u32>(MAX_BODY_BYTES / 4));
  const bytes = call(option<u32>('mpd.content.retrieve'), handle, 0, addressOf(body), MAX_BODY_BYTES);
  return bytes <= 0 ? bytes : reply(session, buffer, '200 OK', addressOf(body), bytes);
}

function main(): i32 {
  provide(option<u32>('mpd.provides.open'), openSession);
  provide(option<u32>('mpd.provides.write'), write);
  provide(option<u32>('mpd.provides.read'), read);
  provide(option<u32>('mpd.provides.close'), close);
  open();
  return serveForever();
}

program.register(main);
