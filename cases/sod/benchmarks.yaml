# Each figure is taken near the middle of its plateau.
sod:
  title: Sod's shock tube (`qgd`)
  source: &source >-
    the exact states between the waves, from Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics, chapter 4
  figures:
    - {name: pressure, of: {line: axis, column: pressure}, take: 0.61, theirs: 0.30313, within: 0.01}
    - {name: velocity, of: {line: axis, column: velocity.x}, take: 0.61, theirs: 0.92745, within: 0.01}
    - {name: density left of the contact, of: {line: axis, column: density}, take: 0.61, theirs: 0.42632, within: 0.02}
    - {name: density right of the contact, of: {line: axis, column: density}, take: 0.835, theirs: 0.26557, within: 0.02}
  plots: [{line: axis, column: density}, {line: axis, column: pressure}]

strong-shock:
  title: A shock tube with a pressure ratio of 100,000 (`qgd`)
  source: *source
  set:
    cells: 1600
    time.end: 0.012
    zones.gas.initial: '{density: 1, pressure: ''if(x < 0.5, 1000, 0.01)''}'
  figures:
    - {name: pressure, of: {line: axis, column: pressure}, take: 0.53, theirs: 460.894, within: 0.01}
    - {name: velocity, of: {line: axis, column: velocity.x}, take: 0.53, theirs: 19.5975, within: 0.01}
    - {name: density left of the contact, of: {line: axis, column: density}, take: 0.53, theirs: 0.57506, within: 0.02}
    - {name: density right of the contact, of: {line: axis, column: density}, take: 0.759, theirs: 5.99924, within: 0.02}
  plots: [{line: axis, column: density}, {line: axis, column: pressure}]
