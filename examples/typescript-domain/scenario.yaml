version: 1
description: A domain of your own, in kernel TypeScript
domains:
  - { name: primes, program: primes.ts, args: [4000] }
