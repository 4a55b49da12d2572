couplet: 1
title: The stream round a perpendicular flap
zones:
  fluid:
    model: qhd
    mesh:
      blocks:
        - {min: [-3, 0], max: [-0.05, 1], cells: [24, 20], grading: [0.06, 0.4], patches: {xmin: inlet, xmax: flap}}
        - {min: [0.05, 0], max: [3, 1], cells: [24, 20], grading: [1 / 0.06, 0.4], patches: {xmin: flap, xmax: outlet}}
        - {min: [-3, 1], max: [-0.05, 4], cells: [24, 26], grading: [0.06, 12], patches: {xmin: inlet}}
        - {min: [-0.05, 1], max: [0.05, 4], cells: [4, 26], grading: [1, 12], patches: {ymin: flap}}
        - {min: [0.05, 1], max: [3, 4], cells: [24, 26], grading: [1 / 0.06, 12], patches: {xmax: outlet}}
    material: {density: 1, viscosity: 1}
    initial: {velocity: [10, 0]}
    boundaries:
      inlet: {type: inlet, velocity: [10, 0]}
      outlet: {type: outlet, pressure: 0}
      default: wall
interfaces:
  Fluid-Mesh: {patches: [fluid.flap], read: [Displacement], write: [Force]}
precice: {config: ../precice-config.xml, participant: Fluid}
probes:
  load: {zone: fluid, field: force, patch: flap}
output: {every: 0.2}
