couplet: 1
title: Natural convection in a square cavity heated from the side
parameters: {rayleigh: 1.0e5, cells: 64}
time: {steady: true}
gravity: [0, -1]
zones:
  air:
    model: qhd
    mesh: {box: {min: [0, 0], max: [1, 1], cells: [cells, cells], grading: [{ends: 4}, {ends: 4}]}}
    # The conductivity is 1 W/(m K), so the heat flow in watts is the Nusselt number.
    material:
      density: 1
      viscosity: sqrt(0.71 / rayleigh)
      prandtl: 0.71
      heat_capacity: sqrt(0.71 * rayleigh)
      expansion: 1
      reference_temperature: 300
    boundaries:
      xmin: {type: wall, temperature: 300.5}
      xmax: {type: wall, temperature: 299.5}
      default: wall
probes:
  hot: {zone: air, field: heat_flow, patch: xmin}
  cold: {zone: air, field: heat_flow, patch: xmax}
lines:
  vertical: {zone: air, from: [0.5, 0], to: [0.5, 1], points: 513}
  horizontal: {zone: air, from: [0, 0.5], to: [1, 0.5], points: 513}
