# The published velocities are in units of diffusivity over side, so ours are multiplied by √(Pr Ra).
heated-cavity-ra1e3:
  title: Heated cavity at Ra 1e3 (`qhd`)
  source: &source >-
    the velocities from de Vahl Davis, Int. J. Numer. Methods Fluids 3 (1983) 249–264; the Nusselt number as later
    converged, among others by Le Quéré, Computers & Fluids 20 (1991) 29–41
  set: {rayleigh: 1e3, cells: 16}
  meshes: 3
  figures:
    - {name: Nusselt number, of: {column: cold}, theirs: 1.1178, within: 0.01}
    - {name: largest u, of: {line: vertical, column: velocity.x}, take: max, times: 26.6458, theirs: 3.649, within: 0.02}
    - {name: largest v, of: {line: horizontal, column: velocity.y}, take: max, times: 26.6458, theirs: 3.697, within: 0.02}

heated-cavity-ra1e4:
  title: Heated cavity at Ra 1e4 (`qhd`)
  source: *source
  set: {rayleigh: 1e4, cells: 16}
  meshes: 3
  figures:
    - {name: Nusselt number, of: {column: cold}, theirs: 2.2448, within: 0.01}
    - {name: largest u, of: {line: vertical, column: velocity.x}, take: max, times: 84.2615, theirs: 16.178, within: 0.02}
    - {name: largest v, of: {line: horizontal, column: velocity.y}, take: max, times: 84.2615, theirs: 19.617, within: 0.02}

heated-cavity-ra1e5:
  title: Heated cavity at Ra 1e5 (`qhd`)
  source: *source
  set: {rayleigh: 1e5, cells: 24}
  meshes: 3
  figures:
    - {name: Nusselt number, of: {column: cold}, theirs: 4.5216, within: 0.01}
    - {name: largest u, of: {line: vertical, column: velocity.x}, take: max, times: 266.458, theirs: 34.73, within: 0.02}
    - {name: largest v, of: {line: horizontal, column: velocity.y}, take: max, times: 266.458, theirs: 68.59, within: 0.02}

heated-cavity-ra1e6:
  title: Heated cavity at Ra 1e6 (`qhd`)
  source: *source
  set: {rayleigh: 1e6, cells: 24}
  meshes: 3
  figures:
    - {name: Nusselt number, of: {column: cold}, theirs: 8.8252, within: 0.01}
    - {name: largest u, of: {line: vertical, column: velocity.x}, take: max, times: 842.615, theirs: 64.63, within: 0.02}
    - {name: largest v, of: {line: horizontal, column: velocity.y}, take: max, times: 842.615, theirs: 219.36, within: 0.02}
