couplet: 1
title: A shock at Mach 1.5 sweeps up dust
parameters:
  cells: 1000
  density: 1.0e5 / (287 * 300)
  shock: 1.5 * sqrt(1.4 * 287 * 300)
  compression: 2.4 * 1.5^2 / (0.4 * 1.5^2 + 2)
  wind: shock * (1 - 1 / compression)
time: {end: 8.0e-4}
zones:
  air:
    model: qgd
    mesh: {box: {min: [0], max: [0.6], cells: [cells]}}
    material: {gamma: 1.4, gas_constant: 287, viscosity: 1.8e-5, prandtl: 0.71}
    initial:
      density: density * if(x < 0.06, compression, 1)
      velocity: if(x < 0.06, wind, 0)
      pressure: 1.0e5 + if(x < 0.06, density * shock * wind, 0)
    particles:
      dust:
        density: 2500
        heat_capacity: 800
        injections: {at: [0.15], count: 1, diameter: 1.0e-5}
    boundaries: {default: open}
probes:
  place: {particles: dust, field: position}
  speed: {particles: dust, field: velocity}
  warmth: {particles: dust, field: temperature}
