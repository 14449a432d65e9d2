version: 1
description: Four independent programs that create, copy and remove files through one driver domain
machine: { harts: 4 }
plugins: [csr]
mayLose: 1
devices:
  - name: disk
    type: block
    size: 128K
    parts:
      - { domain: files1, offset: 0, size: 32K }
      - { domain: files2, offset: 32K, size: 32K }
      - { domain: files3, offset: 64K, size: 32K }
      - { domain: files4, offset: 96K, size: 32K }
domains:
  - { name: driver, program: platform/driver, devices: [disk], awaited: false, priority: 16 }
  # The arguments are the driver domain, the first sector and number of sectors of its part, and the rounds.
  - { name: files1, program: platform/files, args: [driver, 0, 64, 5] }
  - { name: files2, program: platform/files, args: [driver, 64, 64, 5] }
  - { name: files3, program: platform/files, args: [driver, 128, 64, 5] }
  - { name: files4, program: platform/files, args: [driver, 192, 64, 5] }
