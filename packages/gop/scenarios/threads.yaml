version: 1
description: Starting, delaying and joining threads (long)
plugins: [gop]
domains:
  - { name: threads, program: gop/threads }
machine: { harts: 1 }
