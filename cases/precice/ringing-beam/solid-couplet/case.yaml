couplet: 1
title: A steel beam that rings in water
parameters:
  speed: {value: 0.1, unit: m/s}
  fineness: 2 # cells per centimetre
zones:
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
interfaces:
  Solid-Mesh: {patches: [beam.wet], read: [Stress], write: [Velocity]}
precice: {config: ../precice-config.xml, participant: Solid}
probes:
  tip: {zone: beam, field: displacement, at: [0, 0.3]}
output: {every: 5.0e-4, probes_every: 1.0e-5}
