version: 1
description: Fifteen dining philosophers on two harts (long)
plugins: [gop]
domains:
  - { name: philosophers, program: gop/philosophers }
machine: { harts: 2 }
