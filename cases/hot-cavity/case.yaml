couplet: 1
title: Air in a square cavity between walls at 960 K and 240 K
parameters:
  rayleigh: 1.0e6
  difference: 720
  cells: 64
  density: 101325 / (287 * 600)
  viscosity: 1.68e-5 * (600 / 273)^1.5 * (273 + 110.5) / (600 + 110.5)
  side: (rayleigh * 600 * viscosity^2 / (0.71 * 9.81 * density^2 * difference))^(1 / 3)
time: {steady: true}
gravity: [0, -9.81]
zones:
  air:
    model: buoyant-gas
    mesh: {box: {min: [0, 0], max: [side, side], cells: [cells, cells], grading: [{ends: 8}, {ends: 4}]}}
    # At this depth the heat flow in watts is the Nusselt number.
    depth: 0.71 / (viscosity * 1004.5 * difference)
    material:
      gamma: 1.4
      gas_constant: 287
      viscosity: viscosity
      sutherland: {temperature: 600, constant: 110.5}
    initial: {pressure: 101325, temperature: 600}
    boundaries:
      xmin: {type: wall, temperature: 600 + difference / 2}
      xmax: {type: wall, temperature: 600 - difference / 2}
      default: wall
probes:
  hot: {zone: air, field: heat_flow, patch: xmin}
  cold: {zone: air, field: heat_flow, patch: xmax}
  pressure: {zone: air, field: pressure, reduce: mean}
  mass: {zone: air, field: density, reduce: integral}
