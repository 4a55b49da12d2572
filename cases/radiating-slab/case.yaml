couplet: 1
title: A slab of hot gas radiates to its walls
parameters: {absorption: 1, scattering: 0, emissivity: 0.8, cells: 40}
time: {end: 0.1}
zones:
  gas:
    model: qhd
    mesh: {box: {min: [0], max: [1], cells: [cells]}}
    material: {density: 0.35, viscosity: 0, prandtl: 0.7, heat_capacity: 1100}
    initial: {temperature: 1000}
    sources:
      - temperature: 1000
    radiation: {model: p1, absorption: absorption, scattering: scattering, emissivity: emissivity}
    boundaries:
      default: {type: wall, temperature: 500}
probes:
  flux: {field: heat_flow, patch: xmin}
  middle: {field: incident_radiation, at: [0.5]}
lines:
  across: {from: [0], to: [1], points: 41}
