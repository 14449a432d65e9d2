packages:
  - packages/*
  - apps/*

lockfileIncludeTarballUrl: false

allowBuilds:
  esbuild: true
  msgpackr-extract: false
