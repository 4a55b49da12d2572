couplet: 1
title: A heated cavity of air, for a thermostat outside to control
parameters:
  outside: {value: 290, unit: K}
inputs:
  heating: {value: 20, unit: W/m2}
time: {end: 120}
gravity: [0, -9.81]
zones:
  air:
    model: qhd
    mesh: {box: {min: [0, 0], max: [0.02, 0.02], cells: [20, 20]}}
    material:
      density: 1.2
      viscosity: 1.8e-5
      prandtl: 0.71
      heat_capacity: 1005
      expansion: 3.4e-3
      reference_temperature: 295
    initial: {temperature: 290}
    boundaries:
      xmin: {type: wall, heat_flux: heating}
      xmax: {type: wall, temperature: outside}
      default: wall
probes:
  temperature: {field: temperature, reduce: mean}
  loss: {field: heat_flow, patch: xmax}
output: {probes_every: 0.5}
