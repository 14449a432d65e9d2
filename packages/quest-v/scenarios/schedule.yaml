version: 1
description: Figure 4 of the paper, two Main VCPUs and an I/O VCPU on one hart, with a time unit of 500 microseconds
machine: { harts: 1 }
plugins: [quest-v]
requires: [quest-v]
# The figure shows foreground time only. Heartbeats are charged to whichever VCPU they interrupt.
options: { quest-v: { background: false, heartbeatMicroseconds: 2000 } }
domains:
  # The arguments are the thread, the time unit, and the other end of the I/O.
  - name: vcpu0
    program: quest-v/figure4
    args: [0, 500]
    settings: { quest-v: { vcpu: { budget: 5000, period: 20000 }, restart: never } }
  - name: vcpu1
    program: quest-v/figure4
    args: [1, 500, io]
    settings: { quest-v: { vcpu: { budget: 10000, period: 25000 }, restart: never } }
  # Only the ratio counts, 4%. The period is the client's.
  - name: io
    program: quest-v/figure4
    args: [2, 500, vcpu1]
    settings: { quest-v: { vcpu: { kind: io, budget: 40, period: 1000 }, restart: never } }
