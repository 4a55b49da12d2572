cavity-re100:
  title: Lid-driven cavity at Re 100 (`qhd`)
  source: Ghia, Ghia and Shin, J. Comput. Phys. 48 (1982) 387–411, tables I and II
  set: {reynolds: 100, cells: 64}
  figures:
    - name: u on x = 0.5
      of: {line: vertical, column: velocity.x}
      within: 0.02
      theirs: [
        [0.0547, -0.03717], [0.0625, -0.04192], [0.0703, -0.04775], [0.1016, -0.06434], [0.1719, -0.10150],
        [0.2813, -0.15662], [0.4531, -0.21090], [0.5000, -0.20581], [0.6172, -0.13641], [0.7344, 0.00332],
        [0.8516, 0.23151], [0.9531, 0.68717], [0.9609, 0.73722], [0.9688, 0.78871], [0.9766, 0.84123],
      ]
    - name: v on y = 0.5
      of: {line: horizontal, column: velocity.y}
      within: 0.02
      theirs: [
        [0.0625, 0.09233], [0.0703, 0.10091], [0.0781, 0.10890], [0.0938, 0.12317], [0.1563, 0.16077],
        [0.2266, 0.17507], [0.2344, 0.17527], [0.5000, 0.05454], [0.8047, -0.24533], [0.8594, -0.22445],
        [0.9063, -0.16914], [0.9453, -0.10313], [0.9531, -0.08864], [0.9609, -0.07391], [0.9688, -0.05906],
      ]

cavity-re1000:
  title: Lid-driven cavity at Re 1000 (`qhd`)
  source: >-
    the extremes from Botella and Peyret, Computers & Fluids 27 (1998) 421–433; the points from
    Ghia, Ghia and Shin, J. Comput. Phys. 48 (1982) 387–411
  remark: Those points carry their own mesh's error, of 0.01 to 0.02.
  set: {cells: 32}
  meshes: 3
  figures:
    - {name: least u, of: {line: vertical, column: velocity.x}, take: min, theirs: -0.3885698, within: 0.03}
    - {name: largest v, of: {line: horizontal, column: velocity.y}, take: max, theirs: 0.3769447, within: 0.03}
    - {name: least v, of: {line: horizontal, column: velocity.y}, take: min, theirs: -0.5270771, within: 0.03}
    - name: u on x = 0.5
      of: {line: vertical, column: velocity.x}
      within: 0.03
      theirs: [
        [0.0547, -0.18109], [0.0625, -0.20196], [0.0703, -0.22220], [0.1016, -0.29730], [0.1719, -0.38289],
        [0.2813, -0.27805], [0.4531, -0.10648], [0.5000, -0.06080], [0.6172, 0.05702], [0.7344, 0.18719],
        [0.8516, 0.33304], [0.9531, 0.46604], [0.9609, 0.51117], [0.9688, 0.57492], [0.9766, 0.65928],
      ]
    - name: v on y = 0.5
      of: {line: horizontal, column: velocity.y}
      within: 0.03
      theirs: [
        [0.0625, 0.27485], [0.0703, 0.29012], [0.0781, 0.30353], [0.0938, 0.32627], [0.1563, 0.37095],
        [0.2266, 0.33075], [0.2344, 0.32235], [0.5000, 0.02526], [0.8047, -0.31966], [0.8594, -0.42665],
        [0.9063, -0.51550], [0.9453, -0.39188], [0.9531, -0.33714], [0.9609, -0.27669], [0.9688, -0.21388],
      ]
