couplet: 1
title: A mass on a spring, as an FMU, rides on a column of air
parameters:
  area: {value: 0.01, unit: m2}
  ambient: {value: 1.0e5, unit: Pa}
  kick: {value: 0.01, unit: m/s}
inputs:
  speed: {value: kick, unit: m/s}
time: {end: 0.2}
zones:
  piston:
    model: fmu
    file: spring.fmu
    parameters: {mass: 0.02, stiffness: 1000, preload: ambient * area, velocity: kick}
  air:
    model: qgd
    mesh: {box: {min: [0], max: [1], cells: [100]}}
    depth: area
    material: {gamma: 1.4, gas_constant: 287, viscosity: 0}
    initial: {pressure: ambient, temperature: 300, velocity: [kick * (1 - x)]}
    boundaries:
      xmin: {type: wall, velocity: [speed]}
      xmax: wall
signals:
  speed: piston.velocity
  piston.force: push.x
probes:
  push: {zone: air, field: force, patch: xmin}
  position: {zone: piston, field: position}
