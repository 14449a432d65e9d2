version: 1
description: A driver domain with a disk and a network card, two file workloads and an echo server
machine: { harts: 4 }
devices:
  - name: disk
    type: block
    size: 64K
    parts:
      - { domain: files1, offset: 0, size: 32K }
      - { domain: files2, offset: 32K, size: 32K }
  - name: net
    type: network
    peer: echo
    options: { requests: 40, startCycle: 300_000 }
    domain: echo
domains:
  - { name: driver, program: platform/driver, devices: [disk, net], awaited: false, priority: 16 }
  # The arguments are the driver domain, the first sector and number of sectors of its part, and the rounds.
  - { name: files1, program: platform/files, args: [driver, 0, 64, 5] }
  - { name: files2, program: platform/files, args: [driver, 64, 64, 5] }
  - { name: echo, program: platform/echo, args: [driver] }
