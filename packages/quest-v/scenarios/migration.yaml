version: 1
description: A VCPU with two threads and eight allocated pages tours three sandboxes, whose tasks keep their deadlines
machine: { harts: 3 }
plugins: [quest-v]
requires: [quest-v]
instances: [{ name: s0 }, { name: s1 }, { name: s2 }]
domains:
  - name: control0
    instance: s0
    program: quest-v/periodic
    args: [20, 1000, 3000, 8]
    judge: quest-v/deadlines
    settings: { quest-v: { vcpu: { budget: 150, period: 1000 }, heartbeat: 4000 } }
  - name: control1
    instance: s1
    program: quest-v/periodic
    args: [20, 1000, 3000, 8]
    judge: quest-v/deadlines
    settings: { quest-v: { vcpu: { budget: 150, period: 1000 }, heartbeat: 4000 } }
  - name: control2
    instance: s2
    program: quest-v/periodic
    args: [20, 1000, 3000, 8]
    judge: quest-v/deadlines
    settings: { quest-v: { vcpu: { budget: 150, period: 1000 }, heartbeat: 4000 } }
  # The arguments are the rounds, the harts to tour, the pages to allocate, and microseconds of rest between rounds.
  - name: traveller
    instance: s0
    program: quest-v/traveller
    args: [12, 3, 8, 300]
    slot: 8
    privileged: true
    settings: { quest-v: { vcpu: { budget: 150, period: 1000 } } }
  # A berth is the place that a sandbox keeps for a domain that may arrive: the same program, in the same slot.
  - name: berth1
    instance: s1
    program: quest-v/traveller
    args: [12, 3, 8, 300]
    slot: 8
    privileged: true
    start: false
    output: traveller
    settings: { quest-v: { berthOf: traveller } }
  - name: berth2
    instance: s2
    program: quest-v/traveller
    args: [12, 3, 8, 300]
    slot: 8
    privileged: true
    start: false
    output: traveller
    settings: { quest-v: { berthOf: traveller } }
