version: 1
description: Waiters whose objects are destroyed (short)
plugins: [gop]
domains:
  - { name: release, program: gop/release }
machine: { harts: 1 }
