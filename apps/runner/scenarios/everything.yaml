version: 1
description: A component web server on three harts, two real-time sandboxes and a mesh of four nodes, with all six plugins
plugins: [csr, gop, mossca, mpd, quest-v, rehype]
requires: [mossca, mpd, quest-v]
mayLose: 1
options:
  mpd: { periodMicroseconds: 5000 }
  mossca: { heartbeatMicroseconds: 1000 }
settings:
  mossca:
    mesh: { width: 2, height: 2 }
    channels: [{ kind: sampling, name: feed, from: fuel, to: recorder, bytes: 8, period: 2000 }]
instances:
  - { name: server, harts: 3, kernelPool: 1M }
  - { name: s1, harts: 1 }
  - { name: s2, harts: 1 }
  - { name: n00, harts: 1, settings: { mossca: { at: [0, 0] } } }
  - { name: n10, harts: 1, settings: { mossca: { at: [1, 0] } } }
  - { name: n01, harts: 1, settings: { mossca: { at: [0, 1] } } }
  - { name: spare, harts: 1, settings: { mossca: { at: [1, 1], spare: true } } }
devices:
  - name: lan
    type: network
    peer: mpd/web
    options: { requests: 4, intervalCycles: 60_000 }
    domain: connections
  - name: fieldbus
    type: network
    peer: echo
    options: { requests: 30, startCycle: 1_000_000, gapCycles: 50_000, timeoutCycles: 80_000 }
    domain: echo
domains:
  # The web server of mpd/web.
  - &web
    name: scheduler
    program: mpd/web-scheduler
    instance: server
    application: web
    awaited: false
    settings: { mpd: { provides: { block: none, wake: none } } }
  - <<: *web
    name: timer
    program: mpd/web-timer
    settings: { mpd: { provides: { block: none }, uses: [scheduler.block] } }
  - <<: *web
    name: lock
    program: mpd/web-lock
    settings: { mpd: { provides: { contend: none, release: none }, uses: [timer.block, scheduler.wake] } }
  - <<: *web
    name: events
    program: mpd/web-events
    settings: { mpd: { provides: { trigger: none, wait: none }, uses: [timer.block, scheduler.wake] } }
  - <<: *web
    name: vnic
    program: mpd/web-vnic
    devices: [lan]
    settings: { mpd: { provides: &frames { receive: out, transmit: in }, uses: [lock.contend, lock.release] } }
  - <<: *web
    name: ip
    program: mpd/web-ip
    settings: { mpd: { provides: *frames, uses: [vnic.receive, vnic.transmit] } }
  - <<: *web
    name: ports
    program: mpd/web-ports
    settings: { mpd: { provides: { reserve: none, release: none } } }
  - <<: *web
    name: tcp
    program: mpd/web-tcp
    settings:
      mpd:
        provides: { accept: none, read: out, write: in, close: none }
        uses: [lock.contend, lock.release, ip.receive, ip.transmit, ports.reserve, ports.release, events.trigger]
  - <<: *web
    name: fd
    program: mpd/web-fd
    settings:
      mpd:
        provides: { accept: none, read: out, write: in, close: none, wait: none }
        uses: [tcp.accept, tcp.read, tcp.write, tcp.close, http.open, http.read, http.write, http.close, events.wait]
  - <<: *web
    name: connections
    program: mpd/web-connections
    awaited: true
    settings: { mpd: { uses: [fd.accept, fd.read, fd.write, fd.close, fd.wait, printer.print] } }
  - <<: *web
    name: http
    program: mpd/web-http
    settings:
      mpd: { provides: { open: none, read: out, write: in, close: none }, uses: [content.request, content.retrieve] }
  - <<: *web
    name: content
    program: mpd/web-content
    settings:
      mpd:
        provides: { request: in, retrieve: out }
        uses: [files.find, files.read, async-a.submit, async-a.collect, async-b.submit, async-b.collect]
  - <<: *web
    name: files
    program: mpd/web-files
    settings: { mpd: { provides: { find: in, read: out } } }
  - &async
    <<: *web
    name: async-a
    program: mpd/web-async
    args: [1]
    settings:
      mpd:
        provides: { submit: in, take: out, reply: in, collect: out }
        uses: [lock.contend, lock.release, events.trigger, events.wait]
  - { <<: *async, name: async-b, args: [2] }
  - { <<: *web, name: cgi-a, program: mpd/web-cgi-a, settings: { mpd: { uses: [async-a.take, async-a.reply] } } }
  - { <<: *web, name: cgi-b, program: mpd/web-cgi-b, settings: { mpd: { uses: [async-b.take, async-b.reply] } } }
  - {
      <<: *web,
      name: printer,
      program: mpd/web-printer,
      settings: { mpd: { provides: { print: in }, security: true } },
    }

  # Beside it, programs that keep the kernel's objects and the other harts busy.
  - { name: kmeans, instance: server, program: platform/kmeans, args: [1, 6, 3000] }
  - { name: calls, instance: server, program: platform/hypercalls, args: [2, 4, 3000] }

  # Two sandboxes with a control loop each. The echo service in s1 has a replica in s2.
  - &control
    name: control1
    instance: s1
    program: quest-v/periodic
    args: [12, 2000, 8000, 8]
    judge: quest-v/deadlines
    settings: { quest-v: { vcpu: { budget: 400, period: 2000 }, heartbeat: 8000 } }
  - { <<: *control, name: control2, instance: s2, args: [16, 2000, 8000, 8] }
  - &driver
    name: driver1
    instance: s1
    application: control1
    program: platform/driver
    devices: [fieldbus]
    awaited: false
    priority: 16
    settings: { quest-v: { vcpu: &io { kind: io, budget: 200, period: 2000 }, clients: { echo: 2 } } }
  - <<: *driver
    name: driver2
    instance: s2
    application: control2
    settings: { quest-v: { vcpu: *io, clients: { replica: 2 } } }
  - name: echo
    instance: s1
    program: platform/echo
    args: [driver1]
    settings: { quest-v: { vcpu: { budget: 300, period: 2000 } } }
  - name: replica
    instance: s2
    program: platform/echo
    args: [driver2]
    start: false
    output: echo
    settings: { quest-v: { replicaOf: echo } }

  # The mesh: an OS server, and two partitions with a sampling port between them.
  - {
      name: os,
      instance: n00,
      program: mossca/os-server,
      awaited: false,
      settings: { mossca: { server: { kind: os, slot: 400 } } },
    }
  - &partition
    name: fuel
    instance: n10
    program: mossca/relay
    args: [5, 10, 2000, 100]
    judge: { name: mossca/frames, options: { slackCycles: 40_000, outageFrames: 4 } }
    settings: { mossca: { criticality: B } }
  - { <<: *partition, name: recorder, instance: n01, args: [5, 10, 2000, 1000] }
