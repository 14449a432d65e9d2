version: 1
description: Four computing threads and three ways to synchronise (short)
plugins: [gop]
domains:
  - { name: sync, program: gop/sync }
machine: { harts: 1 }
