"""Time to accuracy: how soon couplet, with default numerics, is at least as right as the peer."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from foam_case import GAS_CONSTANT, GAS_PROBLEMS, VORTEX_BOX, gas_state
from problems import Problem, box
from runs import Couplet, line, peer_clock, peer_field, run, run_peer, write_peer

GAS = {"gamma": 1.4, "gas_constant": GAS_CONSTANT, "viscosity": 0}
STRIP_SLENDERNESS = 8
# The least u on x = 0.5, and the extremes of v on y = 0.5: Botella and Peyret, "Benchmark spectral
# results on the lid-driven cavity flow" (1998).
BOTELLA = (-0.3885698, 0.3769447, -0.5270771)


@dataclass(frozen=True)
class Result:
    cells: int
    """Along x."""
    error: float
    seconds: float


def first_as_good(peer: Result, sizes: Iterable[int], attempt: Callable[[int], Result]) -> Result:
    """The coarsest of our runs that meets the peer's error, or else the finest."""
    for size in sizes:
        result = attempt(size)
        if result.error <= peer.error:
            break
    return result


def mean_miss(found: list[float], exact: list[float]) -> float:
    return sum(abs(a - b) for a, b in zip(found, exact, strict=True)) / len(found)


def gas_case(flow: str, mesh: dict[str, Any], initial: dict[str, Any], boundaries: dict[str, Any]) -> dict[str, Any]:
    zone = {"model": "qgd", "mesh": mesh, "material": GAS, "initial": initial, "boundaries": boundaries}
    return {"couplet": 1, "time": {"end": GAS_PROBLEMS[flow]}, "zones": {"zone": zone}}


def row_of_centres(row: int, cells: int, size: float) -> dict[str, Any]:
    h = size / cells
    y = (row + 0.5) * h
    return {"zone": "zone", "from": [h / 2, y], "to": [size - h / 2, y], "points": cells}


def sod_density(x: float) -> float:
    """From the star region in Toro, "Riemann solvers and numerical methods for fluid dynamics"."""
    speed, sound = (x - 0.5) / GAS_PROBLEMS["sod"], math.sqrt(1.4)
    velocity, left, right = 0.92745, 0.42632, 0.26557
    if speed < velocity:
        return min(1, max(left, max(0, 5 / 6 - speed / (6 * sound)) ** 5))
    return right if speed < velocity * right / (right - 0.125) else 0.125


def sod(model: str, couplet: Couplet, folder: Path) -> tuple[Result, Result]:
    def error(density: list[float]) -> float:
        return mean_miss(density, [sod_density((i + 0.5) / len(density)) for i in range(len(density))])

    def attempt(cells: int) -> Result:
        mesh = box((cells, cells // STRIP_SLENDERNESS), (1, 1 / STRIP_SLENDERNESS))
        initial = {"density": "if(x < 0.5, 1, 0.125)", "pressure": "if(x < 0.5, 1, 0.1)"}
        case = gas_case("sod", mesh, initial, {"default": "slip"})
        case["zones"]["zone"]["model"] = model
        seconds = couplet.run({**case, "lines": {"row": row_of_centres(0, cells, 1)}}, folder).seconds
        return Result(cells, error(line(folder, "row", "density")), seconds)

    write_peer(folder, "sod", "rhoCentralFoam", (400, 400 // STRIP_SLENDERNESS))
    seconds = run_peer("rhoCentralFoam", folder).seconds
    peer = Result(400, error(peer_field(folder / "0.25/rho")[:400]), seconds)
    return first_as_good(peer, range(200, 1000, 40), attempt), peer


def vortex(couplet: Couplet, folder: Path) -> tuple[Result, Result]:
    end = GAS_PROBLEMS["vortex"]

    def error(density: list[float]) -> float:
        cells = math.isqrt(len(density))
        ticks = [(i + 0.5) * VORTEX_BOX / cells for i in range(cells)]
        return mean_miss(density, [gas_state("vortex", (x - end, y - end / 2))[0] for y in ticks for x in ticks])

    def attempt(cells: int) -> Result:
        swirl = "(5 / (2 * pi) * exp((1 - (x - 5)^2 - (y - 5)^2) / 2))"
        initial = {
            "velocity": [f"1 - {swirl} * (y - 5)", f"0.5 + {swirl} * (x - 5)"],
            "density": f"(1 - {swirl}^2 / 7)^2.5",
            "pressure": f"(1 - {swirl}^2 / 7)^3.5",
        }
        seams = {f"{axis}min": {"type": "periodic", "with": f"{axis}max"} for axis in "xy"}
        case = gas_case("vortex", box((cells, cells), (VORTEX_BOX, VORTEX_BOX)), initial, seams)
        rows = {f"row{row}": row_of_centres(row, cells, VORTEX_BOX) for row in range(cells)}
        seconds = couplet.run({**case, "lines": rows}, folder).seconds
        return Result(cells, error([rho for row in rows for rho in line(folder, row, "density")]), seconds)

    write_peer(folder, "vortex", "rhoCentralFoam", (128, 128))
    seconds = run_peer("rhoCentralFoam", folder).seconds
    peer = Result(128, error(peer_field(folder / "2/rho")), seconds)
    return first_as_good(peer, range(64, 400, 16), attempt), peer


def peak(values: list[float]) -> float:
    """The top of the parabola through the largest value and its neighbours."""
    top = max(range(1, len(values) - 1), key=values.__getitem__)
    before, at, after = values[top - 1 : top + 2]
    return at - (after - before) ** 2 / (8 * (before - 2 * at + after))


def cavity_error(u: list[float], v: list[float]) -> float:
    found = (-peak([-x for x in u]), peak(v), -peak([-x for x in v]))
    return max(abs(value / exact - 1) for value, exact in zip(found, BOTELLA, strict=True))


def cavity(couplet: Couplet, folder: Path) -> tuple[Result, Result]:
    def attempt(cells: int) -> Result:
        first, last = 0.5 / cells, 1 - 0.5 / cells
        ends = {"u": ([0.5, first], [0.5, last]), "v": ([first, 0.5], [last, 0.5])}
        lines = {name: {"zone": "zone", "from": a, "to": b, "points": cells} for name, (a, b) in ends.items()}
        case = {**Problem("qhd", "cavity", (cells, cells), 1).case(), "time": {"steady": True}, "lines": lines}
        seconds = couplet.run(case, folder).seconds
        return Result(cells, cavity_error(line(folder, "u", "velocity.x"), line(folder, "v", "velocity.y")), seconds)

    cells, end = 64, 50

    def peer_error(time: int) -> float:
        velocity, half = peer_field(folder / f"{time}/U"), cells // 2
        u = [sum(velocity[3 * (cells * j + i)] for i in (half - 1, half)) / 2 for j in range(cells)]
        v = [sum(velocity[3 * (cells * j + i) + 1] for j in (half - 1, half)) / 2 for i in range(cells)]
        return cavity_error(u, v)

    write_peer(folder, "cavity", "icoFoam", (cells, cells), "--courant", "1", "--end", str(end), "--write-every", "2")
    clock, settled = peer_clock(run(["icoFoam"], folder).log), peer_error(end)
    # The peer cannot tell that it has settled, so it is charged only until it is nearly there.
    time = next(time for time in range(2, end + 1, 2) if peer_error(time) <= 1.05 * settled)
    peer = Result(cells, peer_error(time), clock[(len(clock) - 1) * time // end])
    return first_as_good(peer, range(48, 200, 8), attempt), peer


CONTESTS: dict[str, tuple[Callable[[Couplet, Path], tuple[Result, Result]], str]] = {
    "Sod's tube on a strip, `cabaret-gas`": (partial(sod, "cabaret-gas"), "rhoCentralFoam"),
    "Sod's tube on a strip, `qgd`": (partial(sod, "qgd"), "rhoCentralFoam"),
    "vortex, `qgd`": (vortex, "rhoCentralFoam"),
    "steady cavity, `qhd`": (cavity, "icoFoam"),
}
