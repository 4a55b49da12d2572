couplet: 1
title: Steady flow past a cylinder with a rigid bar (CFD1)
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
probes:
  force: {zone: fluid, field: force, patch: [cylinder, bar]}
