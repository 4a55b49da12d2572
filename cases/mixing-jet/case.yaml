couplet: 1
title: A round jet of helium mixes with a stream of air
parameters: {speed: 300, stream: 40, radius: 0.005, cells: 60}
time: {end: 1.5e-3}
zones:
  gas:
    model: cabaret-gas
    axisymmetric: true
    mesh:
      blocks:
        - {min: [0, 0], max: [24 * radius, radius], cells: [2 * cells, cells / 6],
           patches: {xmin: nozzle, xmax: far}}
        - {min: [0, radius], max: [24 * radius, 8 * radius], cells: [2 * cells, cells / 2], grading: [1, 4],
           patches: {xmin: stream, xmax: far, ymax: far}}
    material: {viscosity: 1.9e-5}
    mixture:
      species:
        helium: {gamma: 5 / 3, gas_constant: 2077}
        air: {gamma: 1.4, gas_constant: 287}
      diffusivity: 7.0e-5
      initial: {helium: 0}
      boundaries:
        nozzle: {helium: 1}
    initial: {pressure: 1.0e5, temperature: 300, velocity: [stream, 0]}
    boundaries:
      nozzle: {type: inlet, velocity: ['stream + (speed - stream) * min(1, t / 1.0e-4)', 0], temperature: 300}
      stream: {type: inlet, velocity: [stream, 0], temperature: 300}
      far: open
probes:
  core: {zone: gas, field: helium, at: [2 * radius, 0]}
  least: {zone: gas, field: helium, reduce: min}
  most: {zone: gas, field: helium, reduce: max}
  inflow: {zone: gas, field: mass_flow, patch: nozzle}
lines:
  axis: {zone: gas, from: [0, 0], to: [24 * radius, 0], points: 121}
output: {every: 1.0e-4}
