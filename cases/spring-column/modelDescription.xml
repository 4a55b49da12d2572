<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="spring" guid="spring-1">
  <CoSimulation modelIdentifier="spring" canHandleVariableCommunicationStepSize="true"
    canGetAndSetFMUstate="true" canSerializeFMUstate="true"/>
  <ModelVariables>
    <ScalarVariable name="mass" valueReference="0" causality="parameter" variability="fixed"><Real start="1"/></ScalarVariable>
    <ScalarVariable name="stiffness" valueReference="1" causality="parameter" variability="fixed"><Real start="1"/></ScalarVariable>
    <ScalarVariable name="preload" valueReference="2" causality="parameter" variability="fixed"><Real start="0"/></ScalarVariable>
    <ScalarVariable name="force" valueReference="3" causality="input"><Real start="0"/></ScalarVariable>
    <ScalarVariable name="position" valueReference="4" causality="output" initial="exact"><Real start="0"/></ScalarVariable>
    <ScalarVariable name="velocity" valueReference="5" causality="output" initial="exact"><Real start="0"/></ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs><Unknown index="5" dependencies=""/><Unknown index="6" dependencies=""/></Outputs>
  </ModelStructure>
</fmiModelDescription>
