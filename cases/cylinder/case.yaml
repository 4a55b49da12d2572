couplet: 1
title: A cylinder sheds vortices in a channel (2D-2, Re 100)
time: {end: 6}
zones:
  fluid:
    model: qhd
    mesh: {file: blockMeshDict}
    material: {density: 1, viscosity: 1.0e-3}
    boundaries:
      inlet: {type: inlet, velocity: [6 * y * (0.41 - y) / 0.41^2, 0]}
      outlet: {type: outlet, pressure: 0}
      default: wall
probes:
  force: {zone: fluid, field: force, patch: cylinder}
  front: {zone: fluid, field: pressure, at: [0.15, 0.2]}
  back: {zone: fluid, field: pressure, at: [0.25, 0.2]}
output: {every: 0.5}
