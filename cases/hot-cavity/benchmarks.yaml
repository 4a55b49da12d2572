hot-cavity-t1:
  title: Air between walls at 960 K and 240 K, with constant viscosity (`buoyant-gas`)
  source: &source Le Quéré and others, ESAIM M2AN 39 (2005) 609–616
  set:
    cells: 16
    zones.air.material.sutherland: "null"
  meshes: 3
  figures:
    - {name: Nusselt number, of: {column: cold}, theirs: 8.85978, within: 0.01}
    - {name: pressure over its first value, of: {column: pressure}, times: 9.8692327e-6, theirs: 0.856338, within: 0.002}

hot-cavity-t2:
  title: Air between walls at 960 K and 240 K, with Sutherland's viscosity (`buoyant-gas`)
  source: *source
  set: {cells: 16}
  meshes: 3
  figures:
    - {name: Nusselt number, of: {column: cold}, theirs: 8.6866, within: 0.01}
    - {name: pressure over its first value, of: {column: pressure}, times: 9.8692327e-6, theirs: 0.924487, within: 0.002}
