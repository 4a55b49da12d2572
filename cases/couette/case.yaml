couplet: 1
title: Compressible Couette flow
parameters: {cells: 32, speed: 600, cold: 300, warm: 400}
time: {steady: true}
zones:
  air:
    model: qgd
    mesh: {box: {min: [0, 0], max: [1.0e-5, 1.0e-5], cells: [2, cells]}}
    material: {gamma: 1.4, gas_constant: 287, viscosity: 1.8e-5, prandtl: 0.71}
    initial: {pressure: 1.0e5, temperature: cold}
    boundaries:
      xmin: {type: periodic, with: xmax}
      ymin: {type: wall, temperature: cold}
      ymax: {type: wall, temperature: warm, velocity: [speed, 0]}
probes:
  drag: {zone: air, field: force, patch: ymin}
  heat: {zone: air, field: heat_flow, patch: ymin}
lines:
  gap: {zone: air, from: [2.5e-6, 0], to: [2.5e-6, 1.0e-5], points: 41}
