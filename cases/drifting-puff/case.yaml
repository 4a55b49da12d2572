couplet: 1
title: A puff of dye drifts and spreads
parameters: {cells: 64, diffusivity: 1.0e-3}
time: {end: 1}
zones:
  water:
    model: qhd
    mesh: {box: {min: [-0.5, -0.5], max: [0.5, 0.5], cells: [cells, cells]}}
    material: {density: 1000, viscosity: 1.0e-3}
    initial: {velocity: [1, 1]}
    scalars:
      dye:
        diffusivity: diffusivity
        initial: exp(-(x^2 + y^2) / 0.02)
    boundaries:
      xmin: {type: periodic, with: xmax}
      ymin: {type: periodic, with: ymax}
probes:
  amount: {field: dye, reduce: integral}
  least: {field: dye, reduce: min}
  peak: {field: dye, reduce: max}
lines:
  diagonal: {from: [0.5 / cells - 0.5, 0.5 / cells - 0.5], to: [0.5 - 0.5 / cells, 0.5 - 0.5 / cells], points: cells}
