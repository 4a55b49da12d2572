couplet: 1
title: Flow over a backward-facing step, at Re 800
parameters: {cells: 20, viscosity: 1 / 800}
time: {end: 300}
zones:
  water:
    model: cabaret-liquid
    mesh:
      blocks:
        - {min: [0, 0], max: [30, 0.5], cells: [8 * cells, cells], grading: [6, 1], patches: {xmin: step, xmax: outlet, ymin: floor}}
        - {min: [0, 0.5], max: [30, 1], cells: [8 * cells, cells], grading: [6, 1], patches: {xmin: inlet, xmax: outlet, ymax: roof}}
    material: {density: 1, viscosity: viscosity, sound_speed: 8}
    initial: {velocity: ["max(0, 24 * (y - 0.5) * (1 - y))", 0]}
    boundaries:
      inlet: {type: inlet, velocity: [24 * (y - 0.5) * (1 - y), 0]}
      outlet: {type: open, pressure: 0, velocity: [3 * y * (1 - y), 0]}
      default: wall
probes:
  eddy: {field: velocity, at: [6, 0.05]}
lines:
  floor: {from: [0, 0.002], to: [15, 0.002], points: 1501}
  roof: {from: [0, 0.998], to: [15, 0.998], points: 1501}
output: {probes_every: 1}
