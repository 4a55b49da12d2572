couplet: 1
title: The 1-2-3 problem with uniform smoothing
parameters: {cells: 400}
time: {end: 0.15}
zones:
  gas:
    model: qgd
    mesh: {box: {min: [0], max: [1], cells: [cells]}}
    material: {gamma: 1.4, gas_constant: 0.4, viscosity: 0}
    initial:
      density: 1
      pressure: 0.4
      velocity: ["if(x < 0.5, -2, 2)"]
    boundaries:
      default: open
    numerics: {smoothing: uniform, alpha: 0.1, schmidt: 1}
lines:
  axis: {zone: gas, from: [0.5 / cells], to: [1 - 0.5 / cells], points: cells}
