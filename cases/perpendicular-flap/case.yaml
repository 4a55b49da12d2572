couplet: 1
title: A flap stands across a viscous stream, and swings
time: {end: 5, window: 0.01}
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
  flap:
    model: elastic
    mesh: {box: {min: [-0.05, 0], max: [0.05, 1], cells: [2, 15]}}
    material: {density: 3000, young: 4.0e6, poisson: 0.3}
    boundaries:
      ymin: clamped
couplings:
  - {between: [fluid.flap, [flap.xmin, flap.xmax, flap.ymax]], kind: mechanical}
probes:
  tip: {zone: flap, field: displacement, at: [0, 1]}
  load: {zone: fluid, field: force, patch: flap}
output: {every: 0.2}
