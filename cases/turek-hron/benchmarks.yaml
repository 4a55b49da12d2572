turek-hron-cfd1:
  title: Steady flow past a cylinder with a rigid bar (`qhd`)
  source: &source Turek and Hron, in Fluid-Structure Interaction, LNCSE 53, Springer (2006) 371–385
  file: rigid.yaml
  figures:
    - {name: drag (N), of: {column: force.x}, theirs: 14.29, within: 0.01}
    - {name: lift (N), of: {column: force.y}, theirs: 1.119}

turek-hron-fsi1:
  title: A bar bends in the steady wake of a cylinder (`qhd` with `elastic`)
  source: *source
  file: steady.yaml
  long: true
  figures:
    - {name: A.x (mm), of: {column: A.x}, times: 1000, theirs: 0.0227}
    - {name: A.y (mm), of: {column: A.y}, times: 1000, theirs: 0.8209, within: 0.03}
    - {name: drag (N), of: {column: force.x}, theirs: 14.295, within: 0.01}
    - {name: lift (N), of: {column: force.y}, theirs: 0.7638}
