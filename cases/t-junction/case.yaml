couplet: 1
title: Hot and cold water meet in a T-junction
parameters: {cold: 290, hot: 320}
time: {end: 4}
zones:
  water:
    model: cabaret-liquid
    mesh: {file: junction.msh, scale: 0.001}
    material: {density: 1000, viscosity: 1.0e-3, sound_speed: 2, prandtl: 7, heat_capacity: 4180}
    initial: {temperature: cold}
    boundaries:
      cold: {type: open, velocity: ["0.1 * min(t / 0.2, 1)", 0, 0], temperature: cold}
      hot: {type: open, velocity: [0, "-0.05 * min(t / 0.2, 1)", 0], temperature: hot}
      outlet: {type: open, velocity: ["0.15 * min(t / 0.2, 1)", 0, 0]}
      walls: wall
probes:
  cold_mass: {field: mass_flow, patch: cold}
  hot_mass: {field: mass_flow, patch: hot}
  mixed_mass: {field: mass_flow, patch: outlet}
  mixed_heat: {field: heat_flow, patch: outlet}
  warmth: {field: temperature, reduce: integral}
  coolest: {field: temperature, reduce: min}
  warmest: {field: temperature, reduce: max}
output: {every: 1}
