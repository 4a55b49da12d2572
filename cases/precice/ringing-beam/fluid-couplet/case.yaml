couplet: 1
title: The water round a ringing beam
parameters:
  fineness: 2 # cells per centimetre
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
interfaces:
  Fluid-Mesh: {patches: [water.beam], read: [Velocity], write: [Stress]}
precice: {config: ../precice-config.xml, participant: Fluid}
probes:
  sound: {zone: water, field: pressure, at: [0.3, 0.2]}
output: {every: 5.0e-4, probes_every: 1.0e-5}
