couplet: 1
title: Fully developed turbulent flow between two plates
parameters: {friction_reynolds: 2000, cells: 40}
time: {steady: true}
zones:
  water:
    model: qhd
    # The half width and the friction velocity are 1.
    mesh: {box: {min: [0, -1], max: [40, 1], cells: [2, cells]}}
    material: {density: 1, viscosity: 1 / friction_reynolds}
    turbulence: {model: k-omega-sst}
    sources: [{force: [1, 0]}]
    boundaries:
      xmin: {type: periodic, with: xmax}
      default: wall
probes:
  bulk: {zone: water, field: velocity, reduce: mean}
  drag: {zone: water, field: force, patch: ymin}
lines:
  across: {zone: water, from: [10, -1], to: [10, 1], points: 201}
