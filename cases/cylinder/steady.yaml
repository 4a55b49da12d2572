couplet: 1
title: Steady flow past a cylinder in a channel (2D-1, Re 20)
time: {steady: true}
zones:
  fluid:
    model: qhd
    mesh: {file: blockMeshDict}
    material: {density: 1, viscosity: 1.0e-3}
    boundaries:
      inlet: {type: inlet, velocity: [1.2 * y * (0.41 - y) / 0.41^2, 0]}
      outlet: {type: outlet, pressure: 0}
      default: wall
probes:
  force: {zone: fluid, field: force, patch: cylinder}
  front: {zone: fluid, field: pressure, at: [0.15, 0.2]}
  back: {zone: fluid, field: pressure, at: [0.25, 0.2]}
