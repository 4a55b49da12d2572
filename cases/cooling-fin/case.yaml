couplet: 1
title: An aluminium fin warms up in a draught
parameters: {cells: 4} # through the thickness
time: {end: 120}
zones:
  fin:
    model: conduction
    mesh: {box: {min: [0, 0], max: [0.04, 0.004], cells: [10 * cells, cells]}}
    material: {density: 2700, heat_capacity: 900, conductivity: 200}
    initial: {temperature: 293}
    boundaries:
      xmin: {type: wall, temperature: 353}
      xmax: wall
      default: {type: wall, heat_transfer: {coefficient: 50, temperature: 293}}
probes:
  root: {zone: fin, field: heat_flow, patch: xmin}
  tip: {zone: fin, field: temperature, patch: xmax}
lines:
  axis: {zone: fin, from: [0, 0.002], to: [0.04, 0.002], points: 41}
