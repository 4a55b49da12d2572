couplet: 1
title: A bar flutters in the wake of a cylinder (FSI3)
time: {end: 6}
zones:
  fluid:
    model: qhd
    mesh: {file: blockMeshDict}
    material: {density: 1000, viscosity: 1}
    boundaries:
      inlet:
        type: inlet
        velocity: ["12 * y * (0.41 - y) / 0.41^2 * (1 - cos(pi * min(t, 2) / 2)) / 2", 0]
      outlet: {type: outlet, pressure: 0}
      default: wall
  bar:
    model: elastic
    mesh: {file: bar.msh}
    material: {density: 1000, young: 5.6e6, poisson: 0.4}
    boundaries:
      root: clamped
couplings:
  - {between: [fluid.bar, bar.surface], kind: mechanical}
probes:
  A: {zone: bar, field: displacement, at: [0.6, 0.2]}
  force: {zone: fluid, field: force, patch: [cylinder, bar]}
output: {every: 0.5}
