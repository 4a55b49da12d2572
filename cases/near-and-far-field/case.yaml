couplet: 1
title: A pulse of pressure leaves a gas near field for an acoustic far field
parameters:
  cells: 40
time: {end: 3.6e-3}
zones:
  near:
    model: qgd
    mesh: {box: {min: [0, 0], max: [0.5, 0.5], cells: [2 * cells, 2 * cells]}}
    material: {gamma: 1.4, gas_constant: 287, viscosity: 0}
    initial:
      pressure: 1.0e5 + 100 * exp(-(x^2 + y^2) / 0.1^2)
      density: 1.2 * (1 + 100 / 1.4e5 * exp(-(x^2 + y^2) / 0.1^2))
    boundaries: {default: slip}
  far:
    model: cabaret-liquid
    mesh:
      blocks:
        - {min: [0.5, 0], max: [1.5, 0.5], cells: [2 * cells, cells], patches: {xmin: inside, ymin: mirror, xmax: outside}}
        - {min: [0, 0.5], max: [0.5, 1.5], cells: [cells, 2 * cells], patches: {ymin: inside, xmin: mirror, ymax: outside}}
        - {min: [0.5, 0.5], max: [1.5, 1.5], cells: [2 * cells, 2 * cells], patches: {xmax: outside, ymax: outside}}
    material: {density: 1.2, sound_speed: sqrt(1.4e5 / 1.2), viscosity: 0}
    boundaries: {mirror: slip, outside: open}
couplings:
  - {between: [[near.xmax, near.ymax], far.inside], kind: flow}
probes:
  ahead: {zone: far, field: pressure, at: [1, 0]}
  aside: {zone: far, field: pressure, at: [0.8, 0.6]}
  echo: {zone: near, field: pressure, at: [0.2, 0]}
output: {every: 4.0e-4}
