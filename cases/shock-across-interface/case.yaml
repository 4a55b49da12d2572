couplet: 1
title: A shock crosses from a fine mesh into one twice as coarse
parameters: {cells: 200}
time: {end: 0.25}
zones:
  fine:
    model: qgd
    mesh:
      box: {min: [0, 0], max: [0.625, 0.05], cells: [1.25 * cells, 8]}
    material: &gas {gamma: 1.4, gas_constant: 0.4, viscosity: 0}
    initial: &sod
      density: if(x < 0.5, 1, 0.125)
      pressure: if(x < 0.5, 1, 0.1)
    boundaries:
      default: slip
  coarse:
    model: qgd
    mesh:
      box: {min: [0.625, 0], max: [1, 0.05], cells: [0.375 * cells, 4]}
    material: *gas
    initial: *sod
    boundaries:
      default: slip
couplings:
  - {between: [fine.xmax, coarse.xmin], kind: flow}
probes:
  fine_mass: {zone: fine, field: density, reduce: integral}
  coarse_mass: {zone: coarse, field: density, reduce: integral}
  fine_energy: {zone: fine, field: energy, reduce: integral}
  coarse_energy: {zone: coarse, field: energy, reduce: integral}
lines:
  fine: {zone: fine, from: [0, 0.025], to: [0.625, 0.025], points: 251}
  coarse: {zone: coarse, from: [0.625, 0.025], to: [1, 0.025], points: 151}
