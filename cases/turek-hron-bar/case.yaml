couplet: 1
title: The bar of Turek and Hron swings under its own weight (CSM3)
time: {end: 10, step: 0.005}
gravity: [0, -2]
zones:
  bar:
    model: elastic
    mesh: {file: bar.msh}
    material: {density: 1000, young: 1.4e6, poisson: 0.4}
    boundaries:
      root: clamped
      surface: free
probes:
  A: {zone: bar, field: displacement, at: [0.6, 0.2]}
