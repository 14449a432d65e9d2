// The workloads, and the reply that each of their requests must get.

import { COLLATZ_SPAN, INDEX_PAGE, PRIME_SPAN, ROBOTS, STYLE_SHEET } from '../../guest/web/site.js';

export const WORKLOADS = ['a-1.0', 'a-1.1', 'b-1.0', 'b-1.1', 'static-1.0', 'static-1.1'] as const;
/** The source of the content, and the version of HTTP. */
export type Workload = (typeof WORKLOADS)[number];

/** The five of section 5.4.4, in their order. */
export const THESIS_WORKLOADS: readonly Workload[] = ['a-1.0', 'b-1.1', 'static-1.0', 'a-1.1', 'b-1.0'];

export const QUIT = 'GET /quit HTTP/1.0\r\n\r\n';

const FILES = [
  ['/index.html', INDEX_PAGE],
  ['/style.css', STYLE_SHEET],
  ['/robots.txt', ROBOTS],
  ['/favicon.ico', undefined],
] as const;

export function isPersistent(workload: Workload): boolean {
  return workload.endsWith('1.1');
}

function isPrime(n: number): boolean {
  for (let divisor = 2; divisor * divisor <= n; divisor++) if (n % divisor === 0) return false;
  return n > 1;
}

function collatzSteps(n: number): number {
  return n === 1 ? 0 : 1 + collatzSteps(n % 2 === 0 ? n / 2 : 3 * n + 1);
}

function contentOf(workload: Workload, number: number): readonly [path: string, body: string | undefined] {
  if (workload.startsWith('static')) return FILES[number % FILES.length];
  const n = 1000 + ((number * 37) % 8000);
  const span = (length: number): number[] => Array.from({ length }, (_, offset) => n + offset);
  if (workload.startsWith('a')) return [`/a?${n}`, `primes ${n}: ${span(PRIME_SPAN).filter(isPrime).length}\n`];
  return [`/b?${n}`, `steps ${n}: ${span(COLLATZ_SPAN).reduce((sum, each) => sum + collatzSteps(each), 0)}\n`];
}

export function exchange(workload: Workload, number: number): { request: string; reply: string } {
  const [path, body] = contentOf(workload, number);
  const version = isPersistent(workload) ? 'HTTP/1.1' : 'HTTP/1.0';
  const status = body === undefined ? '404 Not Found' : '200 OK';
  return {
    request: `GET ${path} ${version}\r\nHost: faultline.test\r\n\r\n`,
    reply: `${version} ${status}\r\nContent-Length: ${body?.length ?? 0}\r\n\r\n${body ?? ''}`,
  };
}
