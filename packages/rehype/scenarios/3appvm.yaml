version: 1
description: A privileged VM, a driver VM, the network and hypercall benchmarks, and a third VM that is created later
# Long rounds would have a hart spin through its whole turn on a lock whose holder is merely waiting for its own.
machine: { harts: 5, roundCycles: 200 }
plugins: [rehype]
mayLose: 1
devices:
  - { name: disk, type: block, size: 32K, parts: [{ domain: appvm2, offset: 0, size: 32K }] }
  - { name: net, type: network, peer: echo, options: { requests: 60, gapCycles: 10_000 }, domain: appvm0 }
domains:
  # It creates appvm2 after 9,000 microseconds.
  - { name: privvm, program: rehype/privvm, args: [appvm2, 9000], privileged: true, harts: [0] }
  - { name: dvm, program: platform/driver, devices: [disk, net], awaited: false, harts: [1] }
  - { name: appvm0, program: platform/echo, args: [dvm], harts: [2] }
  # The arguments are a seed and the rounds.
  - { name: appvm1, program: platform/hypercalls, args: [1, 24], harts: [3] }
  - { name: appvm2, program: platform/files, args: [dvm, 0, 64, 2], start: false, harts: [4] }
