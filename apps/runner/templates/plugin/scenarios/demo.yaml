version: 1
description: Two domains on two harts
machine: { harts: 2 }
plugins: [my-plugin]
mayLose: 1
domains:
  - { name: compute, program: platform/kmeans, args: [1, 2] }
  - { name: calls, program: platform/hypercalls, args: [2, 2] }
