version: 1
description: A domain of your own, in C, beside a shipped one. Run ./build first
machine: { harts: 2 }
domains:
  - { name: collatz, program: collatz.elf, args: [1000] }
  - { name: kmeans, program: platform/kmeans }
