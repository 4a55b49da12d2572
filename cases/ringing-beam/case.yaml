couplet: 1
title: A steel beam rings in water
parameters:
  speed: {value: 0.1, unit: m/s}
  fineness: 2 # cells per centimetre
time: {end: 0.01}
zones:
  water:
    model: cabaret-liquid
    mesh:
      blocks:
        - min: [-0.475, 0]
          max: [-0.015, 0.3]
          cells: [46 * fineness, 30 * fineness]
          patches: {xmin: far, xmax: beam, ymin: floor}
        - min: [0.015, 0]
          max: [0.475, 0.3]
          cells: [46 * fineness, 30 * fineness]
          patches: {xmin: beam, xmax: far, ymin: floor}
        - min: [-0.475, 0.3]
          max: [0.475, 0.7]
          cells: [95 * fineness, 40 * fineness]
          patches: {xmin: far, xmax: far, ymin: beam, ymax: far}
    material: {density: 1000, sound_speed: 1500, viscosity: 1.0e-3}
    boundaries:
      floor: wall
      far: open
  beam:
    model: cabaret-solid
    mesh:
      blocks:
        - min: [-0.015, 0]
          max: [0.015, 0.3]
          cells: [3 * fineness, 30 * fineness]
          patches: {xmin: wet, xmax: wet, ymin: root, ymax: wet}
    material: {density: 7800, young: 2.0e11, poisson: 0.3}
    initial: {velocity: [speed, 0]}
    boundaries:
      root: clamped
couplings:
  - {between: [water.beam, beam.wet], kind: mechanical}
probes:
  tip: {zone: beam, field: displacement, at: [0, 0.3]}
  sound: {zone: water, field: pressure, at: [0.3, 0.2]}
  beam_energy: {zone: beam, field: energy, reduce: integral}
  water_energy: {zone: water, field: energy, reduce: integral}
output: {every: 5.0e-4, probes_every: 1.0e-5}
