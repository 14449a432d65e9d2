version: 1
description: Four virtual machines of four processors, each pinned to one socket of a 16-hart machine
machine: { harts: 16 }
plugins: [csr]
options: { csr: { socketHarts: 4 } }
mayLose: 1
domains:
  # The arguments are a seed, the number of processors, and the number of rounds.
  - { name: vm0, program: csr/vm, args: [1, 4, 6], harts: [0, 1, 2, 3] }
  - { name: vm1, program: csr/vm, args: [2, 4, 6], harts: [4, 5, 6, 7] }
  - { name: vm2, program: csr/vm, args: [3, 4, 6], harts: [8, 9, 10, 11] }
  - { name: vm3, program: csr/vm, args: [4, 4, 6], harts: [12, 13, 14, 15] }
