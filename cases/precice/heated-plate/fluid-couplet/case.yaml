couplet: 1
title: A slow stream over a heated plate
parameters: {cells: 40} # along the plate
gravity: [0, -9.81]
zones:
  fluid:
    model: qhd
    mesh:
      blocks:
        - min: [-0.5, 0]
          max: [0, 0.5]
          cells: [cells / 4, cells / 2]
          grading: [0.3, 8]
          patches: {xmin: inlet, ymin: approach, ymax: top}
        - min: [0, 0]
          max: [1, 0.5]
          cells: [cells, cells / 2]
          grading: [1, 8]
          patches: {ymin: plate, ymax: top}
        - min: [1, 0]
          max: [3, 0.5]
          cells: [cells / 2, cells / 2]
          grading: [9, 8]
          patches: {xmax: outlet, ymin: floor, ymax: top}
    # The conductivity is 100 W/(m K).
    material:
      density: 1
      viscosity: 2.0e-4
      prandtl: 0.01
      heat_capacity: 5000
      expansion: 1 / 300
      reference_temperature: 300
    initial: {velocity: [0.1, 0]}
    boundaries:
      inlet: {type: inlet, velocity: [0.1, 0], temperature: 300}
      outlet: {type: outlet, pressure: 0}
      floor: wall
      default: slip
interfaces:
  Fluid-Mesh: {patches: [fluid.plate], read: [Heat-Flux], write: [Temperature]}
precice: {config: ../precice-config.xml, participant: Fluid}
probes:
  heat: {zone: fluid, field: heat_flow, patch: plate}
  plate: {zone: fluid, field: temperature, patch: plate}
lines:
  interface: {zone: fluid, from: [0.5 / cells, 0], to: [1 - 0.5 / cells, 0], points: cells}
output: {every: 0.2}
