<?xml version="1.0" encoding="UTF-8" ?>
<precice-configuration>
  <log>
    <sink filter="%Severity% >= warning" format="preCICE: %Message%" />
  </log>

  <data:scalar name="Heat-Flux" />
  <data:scalar name="Temperature" />

  <mesh name="Dirichlet-Mesh" dimensions="2">
    <use-data name="Heat-Flux" />
    <use-data name="Temperature" />
  </mesh>

  <mesh name="Neumann-Mesh" dimensions="2">
    <use-data name="Heat-Flux" />
    <use-data name="Temperature" />
  </mesh>

  <participant name="Dirichlet">
    <provide-mesh name="Dirichlet-Mesh" />
    <receive-mesh name="Neumann-Mesh" from="Neumann" />
    <write-data name="Heat-Flux" mesh="Dirichlet-Mesh" />
    <read-data name="Temperature" mesh="Dirichlet-Mesh" />
    <mapping:nearest-neighbor direction="read" from="Neumann-Mesh" to="Dirichlet-Mesh" constraint="consistent" />
  </participant>

  <participant name="Neumann">
    <provide-mesh name="Neumann-Mesh" />
    <receive-mesh name="Dirichlet-Mesh" from="Dirichlet" />
    <write-data name="Temperature" mesh="Neumann-Mesh" />
    <read-data name="Heat-Flux" mesh="Neumann-Mesh" />
    <mapping:nearest-neighbor direction="read" from="Dirichlet-Mesh" to="Neumann-Mesh" constraint="consistent" />
  </participant>

  <m2n:sockets acceptor="Dirichlet" connector="Neumann" network="lo" exchange-directory=".." />

  <coupling-scheme:serial-implicit>
    <participants first="Dirichlet" second="Neumann" />
    <time-window-size value="0.1" />
    <max-time value="1" />
    <exchange data="Heat-Flux" mesh="Dirichlet-Mesh" from="Dirichlet" to="Neumann" initialize="true" />
    <exchange data="Temperature" mesh="Neumann-Mesh" from="Neumann" to="Dirichlet" initialize="true" />
    <max-iterations value="50" />
    <relative-convergence-measure data="Temperature" mesh="Neumann-Mesh" limit="1e-9" />
    <acceleration:constant>
      <relaxation value="0.5" />
    </acceleration:constant>
  </coupling-scheme:serial-implicit>
</precice-configuration>
