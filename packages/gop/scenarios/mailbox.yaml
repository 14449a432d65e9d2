version: 1
description: Two threads and a mailbox, with time-outs (long)
plugins: [gop]
domains:
  - { name: mailbox, program: gop/mailbox }
machine: { harts: 1 }
