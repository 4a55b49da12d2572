couplet: 1
title: The QHD paper's cavity at Re 100
time: {end: 5, step: 5.0e-3}
zones:
  liquid:
    model: qhd
    mesh: {box: {min: [0, 0], max: [1, 1], cells: [100, 100]}}
    material: {density: 1000, viscosity: 10}
    numerics: {tau: 1.0e-2}
    pressure_reference: {at: [0.5 / 100, 0.5 / 100], value: 0}
    boundaries:
      ymax: {type: wall, velocity: [1, 0]}
      default: wall
lines:
  vertical: {zone: liquid, from: [0.5, 0], to: [0.5, 1], points: 513}
  horizontal: {zone: liquid, from: [0, 0.5], to: [1, 0.5], points: 513}
output: {every: 0.5}
