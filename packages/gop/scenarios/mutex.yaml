version: 1
description: Three threads and one mutex (short)
plugins: [gop]
domains:
  - { name: mutex, program: gop/mutex }
machine: { harts: 1 }
