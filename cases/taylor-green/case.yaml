couplet: 1
title: Taylor-Green vortices drift and decay
parameters: {cells: 64, viscosity: 0.01, drift: 1}
time: {end: 2}
zones:
  liquid:
    model: qhd
    mesh: {box: {min: [0, 0], max: [2 * pi, 2 * pi], cells: [cells, cells]}}
    material: {density: 1, viscosity: viscosity}
    initial:
      velocity: [drift + sin(x) * cos(y), drift / 2 - cos(x) * sin(y)]
    boundaries:
      xmin: {type: periodic, with: xmax}
      ymin: {type: periodic, with: ymax}
probes:
  energy: {zone: liquid, field: energy, reduce: mean}
lines:
  slant: {zone: liquid, from: [0, 1], to: [2 * pi, 4], points: 201}
