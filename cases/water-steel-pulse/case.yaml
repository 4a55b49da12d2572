couplet: 1
title: A plane pulse passes from water into steel
parameters:
  peak: {value: 1.0e5, unit: Pa}
time: {end: 6.0e-4}
zones:
  water:
    model: cabaret-liquid
    mesh: {box: {min: [-1, 0], max: [0, 0.06], cells: [200, 6]}}
    material: {density: 1000, sound_speed: 1500, viscosity: 1.0e-3}
    initial:
      pressure: peak * exp(-((x + 0.4) / 0.08)^2)
      velocity: [peak * exp(-((x + 0.4) / 0.08)^2) / (1000 * 1500), 0]
    boundaries:
      xmin: open
      default: slip
  steel:
    model: cabaret-solid
    mesh: {box: {min: [0, 0], max: [3, 0.06], cells: [200, 6]}}
    material: {density: 7800, young: 2.0e11, poisson: 0.3}
    boundaries:
      xmax: free
      default: roller
couplings:
  - {between: [water.xmax, steel.xmin], kind: mechanical}
probes:
  water: {zone: water, field: pressure, at: [-0.3, 0.03]}
  steel: {zone: steel, field: stress, at: [1, 0.03]}
output: {every: 5.0e-5}
