<?xml version="1.0" encoding="UTF-8" ?>
<precice-configuration>
  <log>
    <sink filter="%Severity% >= warning" format="preCICE: %Message%" />
  </log>

  <data:vector name="Velocity" />
  <data:vector name="Stress" />

  <mesh name="Solid-Mesh" dimensions="2">
    <use-data name="Velocity" />
    <use-data name="Stress" />
  </mesh>

  <mesh name="Fluid-Mesh" dimensions="2">
    <use-data name="Velocity" />
    <use-data name="Stress" />
  </mesh>

  <participant name="Solid">
    <provide-mesh name="Solid-Mesh" />
    <receive-mesh name="Fluid-Mesh" from="Fluid" />
    <write-data name="Velocity" mesh="Solid-Mesh" />
    <read-data name="Stress" mesh="Solid-Mesh" />
    <mapping:nearest-neighbor direction="read" from="Fluid-Mesh" to="Solid-Mesh" constraint="consistent" />
  </participant>

  <participant name="Fluid">
    <provide-mesh name="Fluid-Mesh" />
    <receive-mesh name="Solid-Mesh" from="Solid" />
    <write-data name="Stress" mesh="Fluid-Mesh" />
    <read-data name="Velocity" mesh="Fluid-Mesh" />
    <mapping:nearest-neighbor direction="read" from="Solid-Mesh" to="Fluid-Mesh" constraint="consistent" />
  </participant>

  <m2n:sockets acceptor="Solid" connector="Fluid" network="lo" exchange-directory=".." />

  <coupling-scheme:serial-implicit>
    <participants first="Solid" second="Fluid" />
    <time-window-size value="6.25e-7" />
    <max-time value="0.01" />
    <exchange data="Velocity" mesh="Solid-Mesh" from="Solid" to="Fluid" initialize="true" substeps="false" />
    <exchange data="Stress" mesh="Fluid-Mesh" from="Fluid" to="Solid" initialize="true" substeps="false" />
    <max-iterations value="20" />
    <relative-convergence-measure data="Stress" mesh="Fluid-Mesh" limit="1e-3" />
  </coupling-scheme:serial-implicit>
</precice-configuration>
