couplet: 1
title: A perpendicular flap
zones:
  flap:
    model: elastic
    mesh: {box: {min: [-0.05, 0], max: [0.05, 1], cells: [2, 15]}}
    material: {density: 3000, young: 4.0e6, poisson: 0.3}
    boundaries:
      ymin: clamped
interfaces:
  Solid-Mesh: {patches: [flap.xmin, flap.xmax, flap.ymax], read: [Force], write: [Displacement]}
precice: {config: ../precice-config.xml, participant: Solid}
probes:
  tip: {zone: flap, field: displacement, at: [0, 1]}
output: {every: 0.2}
