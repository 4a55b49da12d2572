couplet: 1
title: Steady flow in a lid-driven cavity
parameters: {reynolds: 1000, cells: 128}
time: {steady: true}
zones:
  liquid:
    model: qhd
    mesh: {box: {min: [0, 0], max: [1, 1], cells: [cells, cells]}}
    material: {density: 1, viscosity: 1 / reynolds}
    boundaries:
      ymax: {type: wall, velocity: [1, 0]}
      default: wall
probes:
  centre: {zone: liquid, field: velocity, at: [0.5, 0.5]}
lines:
  vertical: {zone: liquid, from: [0.5, 0], to: [0.5, 1], points: 513}
  horizontal: {zone: liquid, from: [0, 0.5], to: [1, 0.5], points: 513}
