couplet: 1
title: A clamped aluminium panel that a shock hits
zones:
  panel:
    model: cabaret-solid
    mesh:
      box: {min: [0, 0], max: [0.005, 0.1], cells: [8, 160]}
    material: {density: 2700, young: 7.0e10, poisson: 0.33}
    boundaries:
      ymin: clamped
      ymax: clamped
      xmax: free
interfaces:
  Solid-Mesh: {patches: [panel.xmin], read: [Stress], write: [Displacement]}
precice: {config: ../precice-config.xml, participant: Solid}
probes:
  middle: {zone: panel, field: displacement, at: [0.0025, 0.05]}
output: {every: 1.0e-4}
