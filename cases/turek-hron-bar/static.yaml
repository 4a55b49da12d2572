couplet: 1
title: The bar of Turek and Hron sags under its own weight (CSM1)
time: {steady: true}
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
