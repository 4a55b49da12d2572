couplet: 1
title: A plate heated from below
parameters: {cells: 40} # along the plate
zones:
  plate:
    model: conduction
    mesh: {box: {min: [0, -0.25], max: [1, 0], cells: [cells, cells / 4]}}
    # As the tutorial's Nutils solid has it; its other solids have a heat capacity of 100.
    material: {density: 1, heat_capacity: 1, conductivity: 100}
    initial: {temperature: 310}
    boundaries:
      ymin: {type: wall, temperature: 310}
      default: wall
interfaces:
  Solid-Mesh: {patches: [plate.ymax], read: [Temperature], write: [Heat-Flux]}
precice: {config: ../precice-config.xml, participant: Solid}
probes:
  heat: {zone: plate, field: heat_flow, patch: ymax}
output: {every: 0.2}
