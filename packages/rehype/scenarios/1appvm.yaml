version: 1
description: A privileged VM with the block back end, and one application VM that runs the block benchmark
# Long rounds would have a hart spin through its whole turn on a lock whose holder is merely waiting for its own.
machine: { harts: 2, roundCycles: 200 }
plugins: [rehype]
devices:
  - { name: disk, type: block, size: 32K, parts: [{ domain: appvm, offset: 0, size: 32K }] }
domains:
  - { name: privvm, program: platform/driver, devices: [disk], privileged: true, awaited: false, harts: [0] }
  # The arguments are the back end, the first sector and number of sectors, and the rounds.
  - { name: appvm, program: platform/files, args: [privvm, 0, 64, 16], harts: [1] }
