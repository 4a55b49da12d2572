couplet: 1
title: A piston pushes on a column of water
inputs: {speed: {value: 0, unit: m/s}}
zones:
  water:
    model: cabaret-liquid
    mesh: {box: {min: [0], max: [1], cells: [200]}}
    material: {density: 1000, sound_speed: 1500, viscosity: 0}
    boundaries:
      xmin: {type: wall, velocity: [speed]}
      xmax: open
probes:
  pressure: {zone: water, field: pressure, at: [0]}
