/** In the order of the guest's `Code`. */
export const CODES = ['crc', 'tmr', 'crc-copy', 'sum-copy', 'hamming'] as const;
export type Code = (typeof CODES)[number];

/** The guest keeps the Hamming code's check words in ten registers. */
export const MOST_HAMMING_WORDS = 1013;

export function hasCopy(code: Code): boolean {
  return code !== 'crc' && code !== 'hamming';
}

function hammingChecks(words: number): number {
  let checks = 1;
  while (2 ** checks < words + checks + 1) checks++;
  return checks;
}

export function redundancyWords(code: Code, words: number): number {
  return { crc: 1, tmr: 2 * words, 'crc-copy': 1 + words, 'sum-copy': 1 + words, hamming: hammingChecks(words) }[code];
}
