couplet: 1
title: The Taylor–Green vortex breaks down, at Re 1600
parameters: {cells: 32}
time: {end: 15}
zones:
  box:
    model: qhd
    mesh: {box: {min: [0, 0, 0], max: [pi, pi, pi], cells: [cells, cells, cells]}}
    material: {density: 1, viscosity: 1 / 1600}
    initial: {velocity: [sin(x) * cos(y) * cos(z), -cos(x) * sin(y) * cos(z), 0]}
    turbulence: wale
    boundaries: {default: slip}
probes:
  energy: {field: energy, reduce: mean}
  eddies: {field: eddy_viscosity, reduce: mean}
output: {every: 3}
