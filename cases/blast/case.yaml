couplet: 1
title: A blast in a closed box
parameters: {cells: 48, ratio: 1.0e5}
time: {end: 4 / sqrt(ratio)}
zones:
  gas:
    model: qgd
    mesh: {box: {min: [0, 0, 0], max: [1, 1, 1], cells: [cells, cells, cells]}}
    material: {gamma: 1.4, gas_constant: 1, viscosity: 0}
    initial:
      density: 1
      pressure: if((x - 0.4)^2 + (y - 0.45)^2 + (z - 0.5)^2 < 0.2^2, ratio, 1)
    boundaries:
      default: wall
probes:
  mass: {zone: gas, field: density, reduce: integral}
  energy: {zone: gas, field: energy, reduce: integral}
  least: {zone: gas, field: pressure, reduce: min}
