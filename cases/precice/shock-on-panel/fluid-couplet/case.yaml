couplet: 1
title: The shock that hits a panel
parameters:
  mach: 1.2
  # The air behind the shock, from the Rankine-Hugoniot relations.
  pressure: 1.0e5 * (7 * mach^2 - 1) / 6
  density: 1.2 * 6 * mach^2 / (mach^2 + 5)
  speed: sqrt(1.4e5 / 1.2) * 5 * (mach - 1 / mach) / 6
  rows: 30
zones:
  air:
    model: qgd
    mesh:
      box: {min: [-0.6, 0], max: [0, 0.1], cells: [6 * rows, rows]}
    material: {gamma: 1.4, gas_constant: 287, viscosity: 0}
    initial:
      pressure: if(x < -0.04, pressure, 1.0e5)
      density: if(x < -0.04, density, 1.2)
      velocity: ["if(x < -0.04, speed, 0)", 0]
    boundaries:
      xmin: open
      default: slip
interfaces:
  Fluid-Mesh: {patches: [air.xmax], read: [Displacement], write: [Stress], ambient_pressure: 1.0e5}
precice: {config: ../precice-config.xml, participant: Fluid}
probes:
  on_panel: {zone: air, field: pressure, patch: xmax}
output: {every: 1.0e-4}
