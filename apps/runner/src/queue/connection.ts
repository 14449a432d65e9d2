import { InputError } from '@faultline/platform/support';
import { Redis, type RedisOptions } from 'ioredis';
import { EnvironmentError, messageOf } from '../errors.js';

const DEFAULT_PORT = 6379;
const RECONNECT_MS = 250;
const CONNECT_TIMEOUT_MS = 10_000;
const PASSWORD_VARIABLE = 'FAULTLINE_QUEUE_PASSWORD';

export interface QueueAddress {
  /** Without credentials, for messages. */
  readonly name: string;
  readonly options: RedisOptions;
}

/** No message repeats the URL: in one that does not parse, there is no telling where the password is. */
export function parseQueueUrl(text: string): QueueAddress {
  // Credentials stand apart from the scheme here, or `redact` would hide them like real ones.
  const malformed = new InputError(
    'the queue must be given as redis://host[:port][/database], or rediss:// for TLS; user:password@ may precede the host, with any / ? # or % in it percent-encoded',
  );
  try {
    const { protocol, host, hostname, port, pathname, username, password, search, hash } = new URL(text.trim());
    if (!/^rediss?:$/.test(protocol) || !hostname || !/^\/?\d*$/.test(pathname) || search || hash) throw malformed;
    const options = {
      host: hostname.replace(/^\[|\]$/g, ''),
      port: port ? Number(port) : DEFAULT_PORT,
      db: Number(pathname.slice(1)),
      username: decodeURIComponent(username) || undefined,
      password: decodeURIComponent(password) || process.env[PASSWORD_VARIABLE] || undefined,
      tls: protocol === 'rediss:' ? {} : undefined,
    };
    return { name: `${protocol}//${host}${pathname}`, options };
  } catch {
    throw malformed;
  }
}

/**
 * The first connection must succeed, so that a mistyped address is an error. After that the client reconnects for as
 * long as it takes, and holds commands back meanwhile.
 */
export async function connect({ name, options }: QueueAddress, onNote?: (message: string) => void): Promise<Redis> {
  let established = false;
  const redis = new Redis({
    ...options,
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => (established ? RECONNECT_MS : null),
  });
  let cause: unknown;
  redis.on('error', (error: unknown) => (cause ??= error));
  const timer = setTimeout(() => {
    cause ??= 'it does not answer';
    redis.disconnect();
  }, CONNECT_TIMEOUT_MS);
  try {
    await redis.connect();
    await redis.select(options.db ?? 0);
  } catch (error) {
    redis.disconnect();
    const reason = messageOf(cause ?? error) || 'the connection was refused';
    if (/WRONGPASS|NOAUTH/.test(reason))
      throw new InputError(
        `the queue ${name} refused the password, or wants one; give it in the URL or in ${PASSWORD_VARIABLE}`,
      );
    throw /^ERR|^NOPERM/.test(reason)
      ? new InputError(`the queue ${name} answered: ${reason}`)
      : new InputError(`cannot reach the queue ${name}: ${reason}`);
  } finally {
    clearTimeout(timer);
  }
  established = true;
  let lost = false;
  redis.on('reconnecting', () => {
    if (!lost) onNote?.(`lost the queue ${name}; waiting for it`);
    lost = true;
  });
  redis.on('ready', () => {
    if (lost) onNote?.(`the queue ${name} is back`);
    lost = false;
  });
  return redis;
}

/** Whether Redis refused a command for a reason that waiting will not mend. */
export function lastingRefusal(error: unknown): EnvironmentError | undefined {
  const [reason] = /\b(OOM|NOPERM|READONLY|MISCONF|WRONGTYPE)\b.*/.exec(messageOf(error)) ?? [];
  return reason === undefined ? undefined : new EnvironmentError(`the queue refused a command: ${reason}`);
}
