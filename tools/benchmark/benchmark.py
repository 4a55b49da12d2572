#!/usr/bin/env python3
"""Runs couplet and OpenFOAM in turn on the same problems, and prints their costs per cell and step.

    benchmark.py [--couplet PATH] [--repeats N] [NAME ...]

It needs Debian's `openfoam` package, or any OpenFOAM whose solvers are on PATH. Start-up is left
out on both sides, and of several repeats the fastest counts. Run it on an idle machine.
"""

import argparse
import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from problems import PROBLEMS, Problem

HERE = Path(__file__).resolve().parent


@dataclass(frozen=True)
class Cost:
    nanoseconds: float
    """For a cell and step."""
    bytes: float
    """Of peak memory for a cell."""


def run(command: list[str], folder: Path) -> tuple[str, int]:
    """The command's output and its peak memory in bytes."""
    environment = {"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ}
    log = folder / "log"
    with log.open("w") as file:
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=file, stderr=file)
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"`{' '.join(command)}` failed:\n{log.read_text()[-2000:]}")
    return log.read_text(), usage.ru_maxrss * 1024


def time_couplet(binary: Path, problem: Problem, threads: int, folder: Path) -> Cost:
    (folder / "case.yaml").write_text(json.dumps(problem.case()))
    _, memory = run([str(binary), "run", "case.yaml", "--quiet", "--threads", str(threads)], folder)
    zone = json.loads((folder / "results/summary.json").read_text())["zones"]["zone"]
    return Cost(1e9 * zone["step_seconds"] / (zone["cells"] * zone["steps"]), memory / zone["cells"])


def write_peer(problem: Problem, peer: str, folder: Path) -> None:
    sizes = ["--cells", *map(str, problem.cells), "--steps", str(problem.steps)]
    run([sys.executable, str(HERE / "foam_case.py"), problem.flow, peer, ".", *sizes], folder)
    run(["blockMesh"], folder)


def time_peer(problem: Problem, peer: str, folder: Path) -> Cost:
    log, memory = run([peer], folder)
    clock = [float(seconds) for seconds in re.findall(r"ExecutionTime = (\S+) s", log)]
    cells = math.prod(problem.cells)
    return Cost(1e9 * (clock[-1] - clock[0]) / (cells * (len(clock) - 1)), memory / cells)


def fastest(costs: list[Cost]) -> Cost:
    return min(costs, key=lambda cost: cost.nanoseconds)


def measure(binary: Path, problem: Problem, repeats: int) -> list[str]:
    """One row of the table."""
    ones, twos, peers = [], [], []
    with tempfile.TemporaryDirectory() as ours, tempfile.TemporaryDirectory() as theirs:
        if problem.peer:
            write_peer(problem, problem.peer, Path(theirs))
        for _ in range(repeats):
            ones.append(time_couplet(binary, problem, 1, Path(ours)))
            twos.append(time_couplet(binary, problem, 2, Path(ours)))
            if problem.peer:
                peers.append(time_peer(problem, problem.peer, Path(theirs)))
    one = fastest(ones)
    row = [f"`{problem.model}`", " × ".join(map(str, problem.cells))]
    row += [f"{one.nanoseconds:.0f}", f"{one.bytes:.0f}", f"{one.nanoseconds / fastest(twos).nanoseconds:.2f}"]
    if problem.peer:
        peer = fastest(peers)
        ratio = peer.nanoseconds / one.nanoseconds
        return [*row, problem.peer, f"{peer.nanoseconds:.0f}", f"{peer.bytes:.0f}", f"{ratio:.1f}"]
    return [*row, "", "", "", ""]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"some of: {', '.join(PROBLEMS)}")
    parser.add_argument("--couplet", default="couplet", help="the binary to time; by default the one on PATH")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.names if name not in PROBLEMS]:
        parser.error(f"no problem is called {unknown[0]}; choose from {', '.join(PROBLEMS)}")
    problems = [PROBLEMS[name] for name in arguments.names or PROBLEMS]
    for program in [arguments.couplet, *(problem.peer for problem in problems if problem.peer)]:
        if not shutil.which(program):
            parser.error(f"{program} was not found; install it, or put it on PATH")
    binary = Path(shutil.which(arguments.couplet) or "").resolve()

    heads = ["model", "cells", "ns", "bytes", "2 threads", "peer", "its ns", "its bytes", "times as fast"]
    print("| " + " | ".join(heads) + " |\n|" + " --- |" * len(heads))
    for problem in problems:
        print("| " + " | ".join(measure(binary, problem, max(arguments.repeats, 1))) + " |", flush=True)


if __name__ == "__main__":
    main()
