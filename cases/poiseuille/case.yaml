couplet: 1
title: Oil driven through a slit by its total pressure
parameters: {drive: 12, viscosity: 0.1, cells: 20}
time: {steady: true}
zones:
  oil:
    model: qhd
    mesh: {box: {min: [0, 0], max: [0.1, 0.01], cells: [5 * cells, cells]}}
    material: {density: 900, viscosity: viscosity}
    boundaries:
      xmin: {type: inlet, total_pressure: drive}
      xmax: {type: outlet, pressure: 0}
      default: wall
probes:
  flow: {zone: oil, field: mass_flow, patch: xmax}
  drag: {zone: oil, field: force, patch: ymin}
  inlet_pressure: {zone: oil, field: pressure, at: [0, 0.005]}
  inlet_velocity: {zone: oil, field: velocity, at: [0, 0.005]}
lines:
  across: {zone: oil, from: [0.07, 0], to: [0.07, 0.01], points: 41}
  along: {zone: oil, from: [0, 0.005], to: [0.1, 0.005], points: 101}
