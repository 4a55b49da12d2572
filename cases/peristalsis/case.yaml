couplet: 1
title: A wave runs along a channel's wall and pumps the liquid
parameters: {depth: 0.4} # of the wave, over the channel's half-width
time: {end: 1}
zones:
  liquid:
    model: qhd
    mesh: {box: {min: [0, 0], max: [1, 0.02], cells: [50, 10]}}
    material: {density: 1, viscosity: 0.01}
    boundaries:
      xmin: {type: periodic, with: xmax}
      ymin: slip
      ymax: {type: moved, displacement: [0, 0.02 * depth * sin(2 * pi * (x - t))]}
probes:
  carried: {zone: liquid, field: velocity, reduce: mean}
  axis: {zone: liquid, field: velocity, at: [0.5, 0.005]}
output: {every: 0.05}
