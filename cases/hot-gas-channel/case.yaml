couplet: 1
title: Hot gas warms a tank of ethanol and bends a rubber panel
parameters:
  hot: {value: 600, unit: K}
  back_pressure: {value: 400, unit: Pa}
time: {end: 1}
gravity: [0, -9.81]
zones:
  liquid:
    model: qhd
    mesh:
      box: {min: [-0.02, 0], max: [0, 0.04], cells: [72, 128], grading: [0.1, 1]}
    material:
      density: 789
      viscosity: 1.2e-3
      prandtl: 17
      heat_capacity: 2440
      expansion: 1.1e-3
      reference_temperature: 293
    boundaries:
      default: wall
  gas:
    model: qgd
    mesh:
      box: {min: [0, 0], max: [0.012, 0.04], cells: [12, 32]}
    material: {gamma: 1.38, gas_constant: 287, viscosity: 3.0e-5}
    initial: {pressure: 1.0e5, temperature: hot}
    boundaries:
      ymin: {type: inlet, velocity: [0, "4 * min(t / 0.02, 1)"], temperature: hot}
      # A valve downstream closes and opens twice a second.
      ymax: {type: outlet, pressure: 1.0e5 + back_pressure * sin(2 * pi * t)^2}
  panel:
    model: cabaret-solid
    mesh:
      box: {min: [0.012, 0], max: [0.015, 0.04], cells: [5, 40]}
    material: {density: 1100, young: 2.0e7, poisson: 0.45}
    boundaries:
      ymin: clamped
      ymax: clamped
      xmax: free
couplings:
  - {between: [gas.xmin, liquid.xmax], kind: thermal}
  - {between: [gas.xmax, panel.xmin], kind: mechanical, ambient_pressure: 1.0e5}
probes:
  heat_out_of_gas: {zone: gas, field: heat_flow, patch: xmin}
  heat_out_of_liquid: {zone: liquid, field: heat_flow, patch: xmax}
  liquid_mean: {zone: liquid, field: temperature, reduce: mean}
  liquid_hottest: {zone: liquid, field: temperature, reduce: max}
  plume: {zone: liquid, field: velocity, at: [-0.0005, 0.02]}
  bulge: {zone: panel, field: displacement, at: [0.0135, 0.02]}
lines:
  across_liquid: {zone: liquid, from: [-0.02, 0.02], to: [0, 0.02], points: 201}
output: {every: 0.05, probes_every: 0.005}
