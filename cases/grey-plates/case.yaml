couplet: 1
title: A hot wall warms a plate across a gap
parameters: {hot: 900, cold: 300}
time: {steady: true}
zones:
  gap:
    model: qhd
    mesh: {box: {min: [0, 0], max: [0.02, 0.02], cells: [8, 4]}}
    material: {density: 0.5, viscosity: 3.5e-5, prandtl: 0.7, heat_capacity: 1000}
    initial: {temperature: cold}
    radiation: {model: view-factors, emissivity: {xmin: 0.8, xmax: 0.5}}
    boundaries:
      xmin: {type: wall, temperature: hot}
      default: slip
  plate:
    model: conduction
    mesh: {box: {min: [0.02, 0], max: [0.04, 0.02], cells: [8, 3]}}
    material: {density: 2000, heat_capacity: 900, conductivity: 1}
    boundaries:
      xmax: {type: wall, temperature: cold}
      default: wall
couplings:
  - {between: [gap.xmax, plate.xmin], kind: thermal}
probes:
  face: {zone: plate, field: temperature, patch: xmin}
  supplied: {zone: gap, field: heat_flow, patch: xmin}
  drained: {zone: plate, field: heat_flow, patch: xmax}
