couplet: 1
title: A spray of water cools a stream of hot air
time: {end: 0.02}
gravity: [0, -9.81]
zones:
  air:
    model: qgd
    mesh: {box: {min: [0, 0], max: [0.3, 0.1], cells: [60, 20]}}
    material: {gamma: 1.4, gas_constant: 287, viscosity: 3.6e-5}
    initial: {pressure: 101325, temperature: 800, velocity: [30, 0]}
    scalars:
      steam: {diffusivity: 1.0e-4}
    particles:
      water:
        density: 1000
        heat_capacity: 4180
        two_way: true
        evaporation: {latent_heat: 2.257e6, boiling_temperature: 373.15, gas_constant: 461.5, vapour: steam}
        injections:
          at: [0.03, 0.05]
          rate: 2.0e5
          mass_flow: 0.03
          diameter: [1.0e-5, 4.0e-5]
          velocity: [40, 0]
          cone: 0.6
          temperature: 300
        boundaries: {default: stick}
    boundaries:
      xmin: open
      xmax: open
      default: slip
probes:
  airborne: {particles: water, field: mass}
  evaporated: {particles: water, field: evaporated}
  escaped: {particles: water, field: escaped}
  stuck: {particles: water, field: stuck}
  coolest: {field: temperature, patch: xmax, reduce: min}
  wettest: {field: steam, patch: xmax, reduce: max}
output: {every: 0.002, probes_every: 1.0e-4}
