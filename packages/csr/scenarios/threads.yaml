version: 1
description: Four independent programs of four threads each, which lock, yield and sleep on four harts
machine: { harts: 4 }
plugins: [csr]
mayLose: 1
domains:
  # The arguments are a seed, the number of rounds, microseconds of rest between rounds, and the threads.
  - { name: threads1, program: platform/scheduler, args: [1, 8, 200, 4] }
  - { name: threads2, program: platform/scheduler, args: [2, 8, 300, 4] }
  - { name: threads3, program: platform/scheduler, args: [3, 8, 400, 4] }
  - { name: threads4, program: platform/scheduler, args: [4, 8, 500, 4] }
