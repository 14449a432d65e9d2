// What the server serves. Plain constants, so that the peer on the host knows what to expect.

export const INDEX_PAGE =
  '<html><head><title>Faultline</title></head><body><h1>Components</h1><p>Each part of this server has a ' +
  'protection domain of its own, until that costs too much.</p></body></html>\n';
export const STYLE_SHEET =
  'body { margin: 2em auto; max-width: 40em; font-family: sans-serif; }\nh1 { color: teal; }\n';
export const ROBOTS = 'User-agent: *\nDisallow: /a\nDisallow: /b\n';

/** `/a?n` counts the primes among this many numbers from n. */
export const PRIME_SPAN = 48;
/** `/b?n` adds up the Collatz steps of this many numbers from n. */
export const COLLATZ_SPAN = 6;
