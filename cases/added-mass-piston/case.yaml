couplet: 1
title: A light piston drives a column of water a hundred times its own mass
time: {end: 0.25}
zones:
  water:
    model: qhd
    mesh: {box: {min: [0, 0], max: [1, 0.02], cells: [50, 3]}}
    material: {density: 1000, viscosity: 0}
    boundaries:
      xmax: {type: outlet, pressure: 1000}
      default: slip
  piston:
    model: cabaret-solid
    mesh: {box: {min: [-0.1, 0], max: [0, 0.02], cells: [10, 2]}}
    material: {density: 100, young: 1.0e6, poisson: 0}
    boundaries:
      xmin: clamped
      default: roller
couplings:
  - {between: [water.xmin, piston.xmax], kind: mechanical}
probes:
  face: {zone: piston, field: displacement, patch: xmax}
