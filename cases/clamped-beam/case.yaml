couplet: 1
title: A clamped beam under a sudden pressure
parameters:
  load: {value: 1.0e5, unit: Pa}
time: {end: 0.05}
zones:
  beam:
    model: cabaret-solid
    mesh: {box: {min: [0, 0], max: [1, 0.05], cells: [160, 8]}}
    material: {density: 7800, young: 2.0e11, poisson: 0.3}
    boundaries:
      xmin: clamped
      xmax: clamped
      ymin: free
      ymax: {type: load, pressure: load}
probes:
  middle: {zone: beam, field: displacement, at: [0.5, 0.025]}
output: {every: 0.005, probes_every: 2.0e-5}
