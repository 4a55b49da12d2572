couplet: 1
title: Sod's shock tube
parameters: {cells: 400}
time: {end: 0.25}
zones:
  gas:
    model: qgd
    mesh: {box: {min: [0], max: [1], cells: [cells]}}
    material: {gamma: 1.4, gas_constant: 0.4, viscosity: 0}
    initial:
      density: if(x < 0.5, 1, 0.125)
      pressure: if(x < 0.5, 1, 0.1)
    boundaries:
      default: open
lines:
  axis: {zone: gas, from: [0.5 / cells], to: [1 - 0.5 / cells], points: cells}
