version: 1
description: Two threads that take turns through semaphores (short)
plugins: [gop]
domains:
  - { name: semaphore, program: gop/semaphore }
machine: { harts: 1 }
