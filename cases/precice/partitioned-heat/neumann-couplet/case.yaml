couplet: 1
title: The Neumann half of a plate with a known temperature
parameters: {cells: 18}
zones:
  plate:
    model: conduction
    mesh: {box: {min: [1, 0], max: [2, 1], cells: [cells, cells]}}
    material: {density: 1, heat_capacity: 1, conductivity: 1}
    initial: {temperature: 1 + x^2 + 3 * y^2}
    sources: [{heat: -6.8}]
    boundaries:
      default: {type: wall, temperature: 1 + x^2 + 3 * y^2 + 1.2 * t}
# The coupling is set up in precice-adapter-config.json.
probes:
  middle: {zone: plate, field: temperature, at: [1.5, 0.5]}
  interface: {zone: plate, field: temperature, patch: xmin}
lines:
  # Through the centres of the cells.
  diagonal:
    zone: plate
    from: [1 + 0.5 / cells, 0.5 / cells]
    to: [2 - 0.5 / cells, 1 - 0.5 / cells]
    points: cells
