couplet: 1
title: An isentropic vortex drifts across a periodic box
parameters: {cells: 128, swirl: 5 / (2 * pi)}
time: {end: 2}
zones:
  gas:
    model: qgd
    mesh: {box: {min: [-5, -5], max: [5, 5], cells: [cells, cells]}}
    material: {gamma: 1.4, gas_constant: 1, viscosity: 0}
    initial:
      velocity:
        - 1 - swirl * y * exp((1 - x^2 - y^2) / 2)
        - 0.5 + swirl * x * exp((1 - x^2 - y^2) / 2)
      temperature: 1 - swirl^2 / 7 * exp(1 - x^2 - y^2)
      density: (1 - swirl^2 / 7 * exp(1 - x^2 - y^2))^2.5
    boundaries:
      xmin: {type: periodic, with: xmax}
      ymin: {type: periodic, with: ymax}
lines:
  across: {zone: gas, from: [-1, 1], to: [4.9, 1], points: 200}
  upward: {zone: gas, from: [2, -2], to: [2, 4], points: 200}
