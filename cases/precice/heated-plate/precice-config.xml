<?xml version="1.0" encoding="UTF-8" ?>
<precice-configuration>
  <log>
    <sink filter="%Severity% >= warning" format="preCICE: %Message%" />
  </log>

  <data:scalar name="Temperature" />
  <data:scalar name="Heat-Flux" />

  <mesh name="Fluid-Mesh" dimensions="2">
    <use-data name="Temperature" />
    <use-data name="Heat-Flux" />
  </mesh>

  <mesh name="Solid-Mesh" dimensions="2">
    <use-data name="Temperature" />
    <use-data name="Heat-Flux" />
  </mesh>

  <participant name="Fluid">
    <provide-mesh name="Fluid-Mesh" />
    <receive-mesh name="Solid-Mesh" from="Solid" />
    <write-data name="Temperature" mesh="Fluid-Mesh" />
    <read-data name="Heat-Flux" mesh="Fluid-Mesh" />
    <mapping:nearest-neighbor direction="read" from="Solid-Mesh" to="Fluid-Mesh" constraint="consistent" />
  </participant>

  <participant name="Solid">
    <provide-mesh name="Solid-Mesh" />
    <receive-mesh name="Fluid-Mesh" from="Fluid" />
    <write-data name="Heat-Flux" mesh="Solid-Mesh" />
    <read-data name="Temperature" mesh="Solid-Mesh" />
    <mapping:nearest-neighbor direction="read" from="Fluid-Mesh" to="Solid-Mesh" constraint="consistent" />
  </participant>

  <m2n:sockets acceptor="Fluid" connector="Solid" network="lo" exchange-directory=".." />

  <coupling-scheme:serial-implicit>
    <participants first="Fluid" second="Solid" />
    <time-window-size value="0.01" />
    <max-time value="1" />
    <exchange data="Temperature" mesh="Fluid-Mesh" from="Fluid" to="Solid" substeps="false" />
    <exchange data="Heat-Flux" mesh="Solid-Mesh" from="Solid" to="Fluid" substeps="false" />
    <max-iterations value="30" />
    <relative-convergence-measure data="Temperature" mesh="Fluid-Mesh" limit="1e-6" />
    <acceleration:aitken>
      <data name="Heat-Flux" mesh="Solid-Mesh" />
      <initial-relaxation value="0.5" />
    </acceleration:aitken>
  </coupling-scheme:serial-implicit>
</precice-configuration>
