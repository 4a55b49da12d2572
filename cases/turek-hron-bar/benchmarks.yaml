turek-hron-csm1:
  title: The bar of Turek and Hron at rest under its weight (`elastic`)
  source: &source Turek and Hron, in Fluid-Structure Interaction, LNCSE 53, Springer (2006) 371–385
  file: static.yaml
  figures:
    - {name: A.x (mm), of: {column: A.x}, times: 1000, theirs: -7.187, within: 0.01}
    - {name: A.y (mm), of: {column: A.y}, times: 1000, theirs: -66.10, within: 0.01}

turek-hron-csm3:
  title: The bar of Turek and Hron swinging under its weight (`elastic`)
  source: *source
  figures:
    - {name: mean of A.y (mm), of: {column: A.y, after: 9}, take: middle, times: 1000, theirs: -63.607, within: 0.02}
    - {name: amplitude of A.y (mm), of: {column: A.y, after: 9}, take: amplitude, times: 1000, theirs: 65.160, within: 0.02}
    - {name: frequency (Hz), of: {column: A.y}, take: frequency, theirs: 1.0995, within: 0.01}
  plots: [{column: A.y}]
