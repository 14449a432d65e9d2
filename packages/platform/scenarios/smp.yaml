version: 1
description: Four harts and seven independent domains that compute, synchronise and call the kernel
machine: { harts: 4 }
mayLose: 1
domains:
  # The arguments are a seed, the number of rounds, and microseconds of rest between rounds.
  - { name: kmeans1, program: platform/kmeans, args: [1, 4, 1000] }
  - { name: kmeans2, program: platform/kmeans, args: [2, 4, 800] }
  - { name: compress1, program: platform/compress, args: [3, 6, 600] }
  - { name: compress2, program: platform/compress, args: [4, 6, 500] }
  - { name: calls, program: platform/hypercalls, args: [5, 6, 300] }
  - { name: threads, program: platform/scheduler, args: [6, 4, 500] }
  # 24 periods of 300 microseconds, with a line for every sixth.
  - { name: control, program: platform/periodic, args: [7, 24, 300, 6], priority: 12 }
