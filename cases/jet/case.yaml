couplet: 1
title: A plane jet of air at Mach 0.6 starts into still air
parameters: {speed: 208, width: 0.01, cells: 100}
time: {end: 1.5e-3}
zones:
  air:
    model: cabaret-gas
    mesh:
      blocks:
        - {min: [0, 0], max: [20 * width, width / 2], cells: [2 * cells, cells / 10],
           patches: {xmin: nozzle, xmax: far, ymin: middle}}
        - {min: [0, width / 2], max: [20 * width, 6 * width], cells: [2 * cells, cells / 2], grading: [1, 4],
           patches: {xmin: plate, xmax: far, ymax: far}}
    material: {gamma: 1.4, gas_constant: 287, viscosity: 1.8e-5}
    initial: {pressure: 1.0e5, temperature: 300}
    boundaries:
      nozzle: {type: inlet, velocity: ['speed * min(1, t / 1.0e-4)', 0], temperature: 300}
      middle: slip
      plate: wall
      far: open
probes:
  core: {zone: air, field: velocity, at: [2 * width, 0]}
  sound: {zone: air, field: pressure, at: [5 * width, 5 * width]}
  inflow: {zone: air, field: mass_flow, patch: nozzle}
  outflow: {zone: air, field: mass_flow, patch: far}
  mass: {zone: air, field: density, reduce: integral}
output: {every: 1.0e-4}
