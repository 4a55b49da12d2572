# A coefficient is the force over ρU²D/2, with U the mean speed at the inlet.
cylinder-re20:
  title: Steady flow past a cylinder in a channel, 2D-1 (`qhd`)
  source: &source >-
    the benchmark of Schäfer and Turek, Notes on Numerical Fluid Mechanics 52 (1996) 547–566, with the values that
    later work converged to
  file: steady.yaml
  figures:
    - {name: drag coefficient, of: {column: force.x}, times: 500, theirs: 5.579535, within: 0.015}
    - {name: lift coefficient, of: {column: force.y}, times: 500, theirs: 0.010619}
    - {name: pressure drop (Pa), of: {column: front, minus: back}, theirs: 0.117520, within: 0.03}

cylinder-re100:
  title: A cylinder sheds vortices in a channel, 2D-2 (`qhd`)
  source: *source
  long: true
  figures:
    - {name: largest drag coefficient, of: {column: force.x, after: 5}, take: max, times: 20, theirs: 3.2274, within: 0.015}
    - {name: largest lift coefficient, of: {column: force.y, after: 5}, take: max, times: 20, theirs: 0.9866}
    - {name: frequency (Hz), of: {column: force.y, after: 5}, take: frequency, theirs: 3.018, within: 0.02}
  plots: [{column: force.y, after: 0.5}]
