"""Holds the cavity's mean temperature at a set point, and prints the history as CSV."""

import sys
from tempfile import TemporaryDirectory

from fmpy import extract, instantiate_fmu, read_model_description

SET_POINT = 295.0  # K
GAIN = 8.0  # W/m² for each K
RESET_TIME = 5.0  # s
STEP = 0.5  # s
STEPS = 120


def control(folder: str) -> None:
    description = read_model_description(folder)
    reference = {v.name: v.valueReference for v in description.modelVariables}
    cavity = instantiate_fmu(folder, description)
    cavity.setupExperiment(startTime=0.0)
    cavity.enterInitializationMode()
    cavity.exitInitializationMode()
    integral = 0.0
    print("time,temperature,heating,loss")
    for step in range(STEPS):
        temperature, loss = cavity.getReal(
            [reference["temperature"], reference["loss"]]
        )
        error = SET_POINT - temperature
        integral += error * STEP / RESET_TIME
        heating = max(0.0, GAIN * (error + integral))
        print(step * STEP, temperature, heating, loss, sep=",")
        cavity.setReal([reference["heating"]], [heating])
        cavity.doStep(step * STEP, STEP)
    cavity.terminate()
    cavity.freeInstance()


if __name__ == "__main__":
    with TemporaryDirectory() as unpacked:
        control(extract(sys.argv[1], unpacked))
