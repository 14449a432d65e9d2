version: 1
description: Eight independent programs that cluster points and compress text on four harts
machine: { harts: 4 }
plugins: [csr]
mayLose: 1
domains:
  # The arguments are a seed, the number of rounds, and microseconds of rest between rounds.
  - { name: kmeans1, program: platform/kmeans, args: [1, 12, 300] }
  - { name: kmeans2, program: platform/kmeans, args: [2, 12, 400] }
  - { name: kmeans3, program: platform/kmeans, args: [3, 12, 500] }
  - { name: kmeans4, program: platform/kmeans, args: [4, 12, 600] }
  - { name: compress1, program: platform/compress, args: [5, 12, 300] }
  - { name: compress2, program: platform/compress, args: [6, 12, 400] }
  - { name: compress3, program: platform/compress, args: [7, 12, 500] }
  - { name: compress4, program: platform/compress, args: [8, 12, 600] }
