couplet: 1
title: A heated aluminium block is cooled by the air in a closed box
parameters: {power: 10, cells: 32}
time: {steady: true}
gravity: [0, -9.81]
zones:
  block:
    model: conduction
    mesh: {box: {min: [-0.01, 0], max: [0, 0.05], cells: [4, 20]}}
    material: {density: 2700, heat_capacity: 900, conductivity: 200}
    initial: {temperature: 300}
    sources: [{heat: power / (0.01 * 0.05)}]
    boundaries: {default: wall}
  air:
    model: buoyant-gas
    mesh: {box: {min: [0, 0], max: [0.05, 0.05], cells: [cells, cells], grading: [{ends: 4}, {ends: 2}]}}
    material: {gamma: 1.4, gas_constant: 287, viscosity: 1.85e-5, sutherland: {temperature: 300, constant: 110.5}}
    initial: {pressure: 1.0e5, temperature: 300}
    boundaries:
      xmax: {type: wall, temperature: 300}
      default: wall
couplings:
  - {between: [block.xmax, air.xmin], kind: thermal}
probes:
  block: {zone: block, field: temperature, reduce: max}
  given: {zone: block, field: heat_flow, patch: xmax}
  taken: {zone: air, field: heat_flow, patch: xmin}
  lost: {zone: air, field: heat_flow, patch: xmax}
