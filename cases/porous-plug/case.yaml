couplet: 1
title: Water through a porous plug
parameters: {speed: 0.01, darcy: 1.0e7, forchheimer: 1000}
time: {steady: true}
zones:
  water:
    model: qhd
    mesh: {box: {min: [0, 0], max: [0.3, 0.02], cells: [60, 4]}}
    material: {density: 1000, viscosity: 1.0e-3}
    regions:
      plug: {min: [0.1, 0], max: [0.2, 0.02]}
    sources:
      - {porous: {darcy: darcy, forchheimer: forchheimer}, region: plug}
    boundaries:
      xmin: {type: inlet, velocity: [speed, 0]}
      xmax: {type: outlet, pressure: 0}
      default: slip
probes:
  before: {field: pressure, at: [0.05, 0.01]}
  behind: {field: pressure, at: [0.25, 0.01]}
lines:
  axis: {from: [0, 0.01], to: [0.3, 0.01]}
