couplet: 1
title: A bar bends in the steady wake of a cylinder (FSI1)
time: {steady: true}
zones:
  fluid:
    model: qhd
    mesh: {file: blockMeshDict}
    material: {density: 1000, viscosity: 1}
    boundaries:
      inlet: {type: inlet, velocity: [1.2 * y * (0.41 - y) / 0.41^2, 0]}
      outlet: {type: outlet, pressure: 0}
      default: wall
  bar:
    model: elastic
    mesh: {file: bar.msh}
    material: {density: 1000, young: 1.4e6, poisson: 0.4}
    boundaries:
      root: clamped
couplings:
  - {between: [fluid.bar, bar.surface], kind: mechanical}
probes:
  A: {zone: bar, field: displacement, at: [0.6, 0.2]}
  force: {zone: fluid, field: force, patch: [cylinder, bar]}
