version: 1
description: Priority inheritance among three threads (short)
plugins: [gop]
domains:
  - { name: inheritance, program: gop/inheritance }
machine: { harts: 1 }
