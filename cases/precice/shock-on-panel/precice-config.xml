<?xml version="1.0" encoding="UTF-8" ?>
<precice-configuration>
  <log>
    <sink filter="%Severity% >= warning" format="preCICE: %Message%" />
  </log>

  <data:vector name="Stress" />
  <data:vector name="Displacement" />

  <mesh name="Fluid-Mesh" dimensions="2">
    <use-data name="Stress" />
    <use-data name="Displacement" />
  </mesh>

  <mesh name="Solid-Mesh" dimensions="2">
    <use-data name="Stress" />
    <use-data name="Displacement" />
  </mesh>

  <participant name="Fluid">
    <provide-mesh name="Fluid-Mesh" />
    <receive-mesh name="Solid-Mesh" from="Solid" />
    <write-data name="Stress" mesh="Fluid-Mesh" />
    <read-data name="Displacement" mesh="Fluid-Mesh" />
    <mapping:nearest-projection direction="read" from="Solid-Mesh" to="Fluid-Mesh" constraint="consistent" />
  </participant>

  <participant name="Solid">
    <provide-mesh name="Solid-Mesh" />
    <receive-mesh name="Fluid-Mesh" from="Fluid" />
    <write-data name="Displacement" mesh="Solid-Mesh" />
    <read-data name="Stress" mesh="Solid-Mesh" />
    <mapping:nearest-projection direction="read" from="Fluid-Mesh" to="Solid-Mesh" constraint="consistent" />
  </participant>

  <m2n:sockets acceptor="Fluid" connector="Solid" network="lo" exchange-directory=".." />

  <coupling-scheme:serial-explicit>
    <participants first="Fluid" second="Solid" />
    <time-window-size value="2e-6" />
    <max-time value="1.6e-3" />
    <exchange data="Stress" mesh="Fluid-Mesh" from="Fluid" to="Solid" initialize="true" />
    <exchange data="Displacement" mesh="Solid-Mesh" from="Solid" to="Fluid" initialize="true" />
  </coupling-scheme:serial-explicit>
</precice-configuration>
