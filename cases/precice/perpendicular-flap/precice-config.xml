<?xml version="1.0" encoding="UTF-8" ?>
<precice-configuration>
  <log>
    <sink filter="%Severity% >= warning" format="preCICE: %Message%" />
  </log>

  <data:vector name="Force" />
  <data:vector name="Displacement" />

  <mesh name="Fluid-Mesh" dimensions="2">
    <use-data name="Force" />
    <use-data name="Displacement" />
  </mesh>

  <mesh name="Solid-Mesh" dimensions="2">
    <use-data name="Force" />
    <use-data name="Displacement" />
  </mesh>

  <participant name="Fluid">
    <provide-mesh name="Fluid-Mesh" />
    <receive-mesh name="Solid-Mesh" from="Solid" />
    <write-data name="Force" mesh="Fluid-Mesh" />
    <read-data name="Displacement" mesh="Fluid-Mesh" />
    <mapping:rbf-global-direct direction="read" from="Solid-Mesh" to="Fluid-Mesh" constraint="consistent">
      <basis-function:thin-plate-splines />
    </mapping:rbf-global-direct>
  </participant>

  <participant name="Solid">
    <provide-mesh name="Solid-Mesh" />
    <receive-mesh name="Fluid-Mesh" from="Fluid" />
    <write-data name="Displacement" mesh="Solid-Mesh" />
    <read-data name="Force" mesh="Solid-Mesh" />
    <mapping:rbf-global-direct direction="read" from="Fluid-Mesh" to="Solid-Mesh" constraint="conservative">
      <basis-function:thin-plate-splines />
    </mapping:rbf-global-direct>
  </participant>

  <m2n:sockets acceptor="Fluid" connector="Solid" network="lo" exchange-directory=".." />

  <coupling-scheme:serial-implicit>
    <participants first="Fluid" second="Solid" />
    <time-window-size value="0.01" />
    <max-time value="5" />
    <exchange data="Force" mesh="Fluid-Mesh" from="Fluid" to="Solid" substeps="false" />
    <exchange data="Displacement" mesh="Solid-Mesh" from="Solid" to="Fluid" substeps="false" />
    <max-iterations value="30" />
    <relative-convergence-measure data="Force" mesh="Fluid-Mesh" limit="1e-3" />
    <acceleration:aitken>
      <data name="Displacement" mesh="Solid-Mesh" />
      <initial-relaxation value="0.5" />
    </acceleration:aitken>
  </coupling-scheme:serial-implicit>
</precice-configuration>
