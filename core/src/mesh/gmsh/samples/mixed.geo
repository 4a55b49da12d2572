// Three unit cubes in a row: a hexahedron, two prisms, and tetrahedra with a pyramid.
For i In {0:3}
  Point(1 + i) = {i, 0, 0};
  Point(5 + i) = {i, 1, 0};
  Line(1 + i) = {1 + i, 5 + i};
EndFor
For i In {0:2}
  Line(5 + i) = {1 + i, 2 + i};
  Line(8 + i) = {5 + i, 6 + i};
  Curve Loop(1 + i) = {5 + i, 2 + i, -(8 + i), -(1 + i)};
  Plane Surface(1 + i) = {1 + i};
EndFor
Transfinite Surface{1:3};
Recombine Surface{1};
Extrude {0, 0, 1} { Surface{1, 2}; Layers{1}; Recombine; }
Extrude {0, 0, 1} { Surface{3}; }
Transfinite Curve{:} = 2;
Mesh.MeshSizeMin = 10;

Physical Volume("layers", 1) = {1, 2};
Physical Volume("free", 2) = {3};
Physical Volume(3) = {1:3};
Physical Surface("outside", 4) = CombinedBoundary{ Volume{:}; };
Physical Surface("left end", 5) = Surface In BoundingBox{-0.1, -1, -1, 0.1, 2, 2};
Physical Surface(6) = Surface In BoundingBox{2.9, -1, -1, 3.1, 2, 2};
