version: 1
description: Waits on a semaphore that time out (long)
plugins: [gop]
domains:
  - { name: timeout, program: gop/timeout }
machine: { harts: 1 }
