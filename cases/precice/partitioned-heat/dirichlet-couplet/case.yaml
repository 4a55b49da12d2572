couplet: 1
title: The Dirichlet half of a plate with a known temperature
parameters: {cells: 18}
zones:
  plate:
    model: conduction
    mesh: {box: {min: [0, 0], max: [1, 1], cells: [cells, cells]}}
    material: {density: 1, heat_capacity: 1, conductivity: 1}
    initial: {temperature: 1 + x^2 + 3 * y^2}
    sources: [{heat: -6.8}]
    boundaries:
      default: {type: wall, temperature: 1 + x^2 + 3 * y^2 + 1.2 * t}
interfaces:
  Dirichlet-Mesh:
    patches: [plate.xmax]
    read: [Temperature]
    # This tutorial counts the flux into its writer.
    write: [{name: Heat-Flux, flip_normal: true}]
precice: {config: ../precice-config.xml, participant: Dirichlet}
probes:
  middle: {zone: plate, field: temperature, at: [0.5, 0.5]}
  interface: {zone: plate, field: temperature, patch: xmax}
lines:
  # Through the centres of the cells.
  diagonal:
    zone: plate
    from: [0.5 / cells, 0.5 / cells]
    to: [1 - 0.5 / cells, 1 - 0.5 / cells]
    points: cells
