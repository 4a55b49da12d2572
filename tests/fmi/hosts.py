"""Runs packed cases in other people's importers, and prints what comes out as CSV."""

import sys
from collections.abc import Callable
from tempfile import TemporaryDirectory

import numpy as np
from fmpy import extract, instantiate_fmu, read_model_description, simulate_fmu
from fmpy.validation import validate_fmu

START_VALUES = {"ambient": 2e5, "speed": 0.25}
STEP = 2**-9
STEPS = 32


def validate(path: str) -> None:
    """FMPy's checks begin with the FMI 2.0 schema."""
    problems = validate_fmu(path)
    assert not problems, problems


def fmpy(path: str) -> None:
    validate(path)
    result = simulate_fmu(path, start_values=START_VALUES)
    print("near", *result["near"][1:], sep="\n")


def libcosim(path: str) -> None:
    from libcosimpy.CosimExecution import CosimExecution
    from libcosimpy.CosimLogging import CosimLogLevel, log_output_level
    from libcosimpy.CosimObserver import CosimObserver
    from libcosimpy.CosimSlave import CosimLocalSlave

    log_output_level(CosimLogLevel.FATAL)
    execution = CosimExecution.from_step_size(round(STEP * 1e9))
    slave = CosimLocalSlave(path, "tube")
    index = execution.add_local_slave(slave)
    reference = {v.name.decode(): v.reference for v in execution.slave_variables(index)}
    observer = CosimObserver.create_last_value()
    assert execution.add_observer(observer)
    for name, value in START_VALUES.items():
        assert execution.real_initial_value(index, reference[name], value)
    print("near")
    for _ in range(STEPS):
        assert execution.step()
        print(*observer.last_real_values(index, [reference["near"]]))


class Side:
    """One of two FMUs that meet at an interface."""

    def __init__(self, path: str, folder: str, interface: str) -> None:
        validate(path)
        description = read_model_description(extract(path, folder))
        self.fmu = instantiate_fmu(folder, description)
        self.reference = {v.name: v.valueReference for v in description.modelVariables}
        self.interface = interface
        self.fmu.setupExperiment(startTime=0.0)
        self.fmu.enterInitializationMode()
        self.fmu.exitInitializationMode()

    def array(self, data: str) -> list[int]:
        stem = f"{self.interface}.{data}["
        return [at for name, at in self.reference.items() if name.startswith(stem)]

    def get(self, data: str) -> np.ndarray:
        return np.array(self.fmu.getReal(self.array(data)))

    def set(self, data: str, values: np.ndarray, rates: np.ndarray) -> None:
        array = self.array(data)
        self.fmu.setReal(array, values)
        self.fmu.setRealInputDerivatives(array, [1] * len(array), rates)

    def probe(self, name: str) -> float:
        return self.fmu.getReal([self.reference[name]])[0]


def pair(gas_path: str, solid_path: str) -> None:
    """The solid steps on an extrapolated force, and the gas follows its velocity."""
    step, steps = 2e-6, 1000
    with TemporaryDirectory() as first, TemporaryDirectory() as second:
        gas, solid = Side(gas_path, first, "gas"), Side(solid_path, second, "solid")
        assert np.allclose(gas.get("position"), solid.get("position"))
        force = gas.get("Force")
        print("pressure,middle.y")
        for index in range(steps):
            earlier, force, velocity = force, gas.get("Force"), solid.get("Velocity")
            solid.set("Force", force, (force - earlier) / step)
            solid.fmu.doStep(index * step, step)
            gas.set("Velocity", velocity, (solid.get("Velocity") - velocity) / step)
            gas.fmu.doStep(index * step, step)
            print(gas.probe("pressure"), solid.probe("middle.y"), sep=",")


if __name__ == "__main__":
    hosts: list[Callable[..., None]] = [fmpy, libcosim, pair]
    {host.__name__: host for host in hosts}[sys.argv[1]](*sys.argv[2:])
