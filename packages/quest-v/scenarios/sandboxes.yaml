version: 1
description: Four sandboxes with real-time work, and an echo service in s1 whose replica in s2 shares its network card
machine: { harts: 4 }
plugins: [quest-v]
requires: [quest-v]
# A sandbox whose hart has died takes its task and its driver with it.
mayLose: 1
limitCycles: 5_000_000
instances: [{ name: s0 }, { name: s1 }, { name: s2 }, { name: s3 }]
devices:
  - name: net
    type: network
    peer: echo
    options: { requests: 30, startCycle: 350_000, gapCycles: 25_000, timeoutCycles: 40_000 }
    domain: echo
domains:
  # The arguments are the number of jobs, their period and the first release in microseconds, and the work in each.
  - name: control0
    instance: s0
    program: quest-v/periodic
    args: [16, 1000, 3000, 12]
    judge: quest-v/deadlines
    settings: { quest-v: { vcpu: { budget: 200, period: 1000 }, heartbeat: 4000 } }
  - name: control1
    instance: s1
    program: quest-v/periodic
    args: [16, 1000, 3000, 8]
    judge: quest-v/deadlines
    settings: { quest-v: { vcpu: { budget: 200, period: 1000 }, heartbeat: 4000 } }
  - name: control2
    instance: s2
    program: quest-v/periodic
    args: [16, 1000, 3000, 8]
    judge: quest-v/deadlines
    settings: { quest-v: { vcpu: { budget: 200, period: 1000 }, heartbeat: 4000 } }
  - name: control3
    instance: s3
    program: quest-v/periodic
    args: [8, 2000, 3000, 30]
    judge: quest-v/deadlines
    settings: { quest-v: { vcpu: { budget: 500, period: 2000 }, heartbeat: 6000 } }
  # The bottom halves. Frames for the service's address are taken only where a client with that address lives.
  - name: driver1
    instance: s1
    application: control1
    program: platform/driver
    devices: [net]
    awaited: false
    priority: 16
    settings: { quest-v: { vcpu: { kind: io, budget: 100, period: 1000 }, clients: { echo: 2 } } }
  - name: driver2
    instance: s2
    application: control2
    program: platform/driver
    devices: [net]
    awaited: false
    priority: 16
    settings: { quest-v: { vcpu: { kind: io, budget: 100, period: 1000 }, clients: { replica: 2 } } }
  - name: echo
    instance: s1
    program: platform/echo
    args: [driver1]
    settings: { quest-v: { vcpu: { budget: 150, period: 1000 } } }
  - name: replica
    instance: s2
    program: platform/echo
    args: [driver2]
    start: false
    output: echo
    settings: { quest-v: { replicaOf: echo } }
