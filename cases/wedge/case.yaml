couplet: 1
title: Mach 3 onto a 15 degree wedge
# The wedge's face is the floor, so the stream comes down onto it. The speed of sound is 1.
parameters: {cells: 60, mach: 3, angle: 15 * pi / 180}
time: {end: 1.5}
zones:
  gas:
    model: qgd
    mesh: {box: {min: [0, 0], max: [1, 0.5], cells: [2 * cells, cells]}}
    material: {gamma: 1.4, gas_constant: 1 / 1.4, viscosity: 0}
    initial: {pressure: 1, temperature: 1, velocity: [mach * cos(angle), -mach * sin(angle)]}
    boundaries:
      xmin: {type: inlet, pressure: 1, temperature: 1, velocity: [mach * cos(angle), -mach * sin(angle)]}
      xmax: {type: outlet, pressure: 1}
      ymin: slip
      ymax: open
probes:
  face: {zone: gas, field: pressure, at: [0.8, 0.05]}
lines:
  front: {zone: gas, from: [0.3, 0], to: [0.3, 0.5], points: 201}
  rear: {zone: gas, from: [0.9, 0], to: [0.9, 0.5], points: 201}
