version: 1
description: A 4×4 mesh with a sensor, control and actuator chain, navigation, a best-effort cabin, replicas and a spare
plugins: [mossca]
requires: [mossca]
mayLose: [cabin]
limitCycles: 4_000_000

settings:
  mossca:
    mesh: { width: 4, height: 4 }
    # Times are microseconds.
    channels:
      - { kind: sampling, name: air-data, from: sensor, to: control, bytes: 8, period: 1000, deadline: 50 }
      - { kind: sampling, name: command, from: control, to: actuator, bytes: 8, period: 1000, deadline: 50 }
      - { kind: sampling, name: fuel-level, port: feed, from: fuel, to: recorder, bytes: 8, period: 1000 }
      - {
          kind: sampling,
          name: cabin-status,
          port: watch,
          from: entertainment,
          to: maintenance,
          bytes: 8,
          period: 1000,
        }
      - { kind: queuing, name: route, from: guidance, to: display, bytes: 8, messages: 4, deadline: 300 }
      - { kind: queuing, name: notices, from: display, to: entertainment, bytes: 8, messages: 4 }
    objects:
      - { kind: buffer, name: fixes, partition: navigation, bytes: 8, messages: 4 }

instances:
  - { name: os0, settings: { mossca: { at: [1, 1] } } }
  - { name: os1, settings: { mossca: { at: [2, 2] } } }
  - { name: io0, settings: { mossca: { at: [3, 0] } } }
  - { name: io1, settings: { mossca: { at: [3, 1] } } }
  - { name: cabin, settings: { mossca: { at: [0, 0] } } }
  - { name: n10, settings: { mossca: { at: [1, 0] } } }
  - { name: n20, settings: { mossca: { at: [2, 0] } } }
  - { name: n01, settings: { mossca: { at: [0, 1] } } }
  - { name: n21, settings: { mossca: { at: [2, 1] } } }
  - { name: n02, settings: { mossca: { at: [0, 2] } } }
  - { name: n12, settings: { mossca: { at: [1, 2] } } }
  - { name: n32, settings: { mossca: { at: [3, 2] } } }
  - { name: n03, settings: { mossca: { at: [0, 3] } } }
  - { name: n13, settings: { mossca: { at: [1, 3] } } }
  - { name: n33, settings: { mossca: { at: [3, 3] } } }
  - { name: spare, settings: { mossca: { at: [2, 3], spare: true } } }

domains:
  - {
      name: os,
      instance: os0,
      program: mossca/os-server,
      awaited: false,
      settings: { mossca: { server: { kind: os } } },
    }
  - name: os-replica
    instance: os1
    program: mossca/os-server
    awaited: false
    output: os
    settings: { mossca: { replicaOf: os } }
  - {
      name: io,
      instance: io0,
      program: mossca/io-server,
      awaited: false,
      settings: { mossca: { server: { kind: io } } },
    }
  - name: io-replica
    instance: io1
    program: mossca/io-server
    awaited: false
    output: io
    settings: { mossca: { replicaOf: io } }

  # The arguments are the first frame, the number of frames, a frame's length, and the offset within it.
  - name: entertainment
    instance: cabin
    program: mossca/entertainment
    args: [5, 12, 1000, 0]
    judge: { name: mossca/frames, options: { slackCycles: 100_000, outageFrames: 8 } }
    settings: { mossca: { criticality: E, uses: { os: { slots: 1 }, io: { rate: 120, outputs: [2] } } } }
  - name: maintenance
    instance: n33
    program: mossca/relay
    args: [5, 12, 1000, 700]
    judge: &frames { name: mossca/frames, options: { slackCycles: 20_000, outageFrames: 4 } }
    settings: { mossca: { criticality: D } }
  - name: recorder
    instance: n13
    program: mossca/relay
    args: [5, 12, 1000, 500]
    judge: *frames
    settings: { mossca: { criticality: D } }
  # It is loaded while the others are at work.
  - name: weather
    instance: n03
    program: mossca/relay
    args: [9, 8, 1000, 0]
    judge: *frames
    settings: { mossca: { criticality: D, loadAt: 7000 } }
  - name: fuel
    instance: n01
    program: mossca/relay
    args: [5, 12, 1000, 100]
    judge: *frames
    settings: { mossca: { criticality: C } }
  - name: display
    instance: n21
    program: mossca/display
    args: [5, 12, 1000]
    judge: *frames
    settings: { mossca: { criticality: C, processes: 1, uses: { os: { priority: 1, period: 400 } } } }
  - name: position
    instance: n02
    program: mossca/position
    args: [5, 12, 1000, 0]
    application: navigation
    judge: *frames
    settings: { mossca: { partition: navigation, criticality: B, uses: { os: { slots: 1, deadline: 300 } } } }
  - name: guidance
    instance: n12
    program: mossca/guidance
    args: [5, 12, 1000]
    application: navigation
    judge: *frames
    settings: { mossca: { partition: navigation, criticality: B, uses: { os: { slots: 1, deadline: 300 } } } }
  - name: sensor
    instance: n10
    program: mossca/sensor
    args: [5, 12, 1000, 0]
    judge: *frames
    settings: { mossca: { criticality: A, uses: { io: { slots: 1, inputs: [0], deadline: 250 } } } }
  - name: control
    instance: n20
    program: mossca/control
    args: [5, 12, 1000, 450]
    judge: *frames
    settings: { mossca: { criticality: A } }
  - name: actuator
    instance: n32
    program: mossca/actuator
    args: [5, 12, 1000, 600]
    constants: { shaped: true }
    judge: *frames
    settings: { mossca: { criticality: A, uses: { io: { slots: 1, outputs: [1], deadline: 250 } } } }
