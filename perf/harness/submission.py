"""Re-checks a benchmark report from its raw figures, trusting none of its verdicts."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from common.program import INPUTS, ROOT, Report, RunError, lookup, read_report

# The run rules of docs/benchmark.md.
VERSIONS = (1, 2)
VERSION_1_INPUTS = ROOT / "perf" / "version1"
LEAST_SECONDS = 60
LEAST_SOLVES = 10
LEAST_MEMORY_SHARE = 0.1
TOLERANCE = 1e-10
FLOOR_OVER_CELLS_SQUARED = 2e-17
LIMITS = {"stencil": 1e-12, "order": 0.2, "optimality": 1e-12, "repeats": 1e-10}
# Version 2: its cycles, and the discretisation errors of the state and the adjoint over h^2.
CYCLES = 2
LEAST_CELLS = 32
ERRORS = {2: {"state": 0.2737, "adjoint": 0.00754}, 3: {"state": 0.2364, "adjoint": 0.00506}}
ACCURACY = 1.25

PROVENANCE = ["build.version", "build.commit", "build.compiler", "build.flags", "build.backend",
              "machine.ranks", "machine.threads", "machine.processor"]


@dataclass(frozen=True)
class Verdict:
    """`faults` make a report worthless. `shortfalls` only keep it out of the ranking."""

    path: Path
    report: Report
    faults: list[str]
    shortfalls: list[str]


def _close(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=1e-9)


def _size_faults(size: Report, cells: list[int]) -> Iterator[str]:
    seconds, solves = size["seconds"], size["solves"]
    if size["cells"] != cells:
        yield f"cells should be {cells}"
    if size["unknowns"] != 2 * math.prod(count - 1 for count in cells):
        yield "unknowns does not match the grid"
    if size["status"] not in ("converged", "round-off"):
        yield f"the solve ended as {size['status']}"
    if not 0 < seconds["least"] <= seconds["median"] <= seconds["most"] < math.inf:
        yield "the median time is not between the least and the most"
        return
    # Half of the solves took no longer than the median, and half no less.
    above = solves // 2
    lowest = above * seconds["least"] + (solves - above) * seconds["median"]
    highest = (solves - above) * seconds["median"] + above * seconds["most"]
    if not lowest * (1 - 1e-9) <= seconds["total"] <= highest * (1 + 1e-9):
        yield "the times of the solves do not add up to their total"
    if not _close(size["unknowns_per_second"], size["unknowns"] / seconds["median"]):
        yield "unknowns_per_second is not unknowns over the median time"


def _orders(report: Report) -> Iterator[float]:
    cells = [max(size["cells"]) for size in report["sizes"]]
    for field in "state", "adjoint":
        errors = [lookup(report, f"sizes.{number}.error.{field}") for number in range(3)]
        for fine in 0, 1:
            yield math.log(errors[fine + 1] / errors[fine], cells[fine] / cells[fine + 1])


def version_of(report: Report) -> Any:
    return lookup(report, "input.bench").get("version", 1)


def _accuracy_faults(report: Report) -> Iterator[str]:
    for number, size in enumerate(report["sizes"]):
        cells = size["cells"]
        h = max(side / count for side, count in zip(lookup(report, "input.grid.size"), cells))
        for field, constant in ERRORS[len(cells)].items():
            if not lookup(report, f"sizes.{number}.error.{field}") <= ACCURACY * constant * h * h:
                yield f"sizes.{number}: the {field} is less accurate than the grid allows"
        if min(cells) >= LEAST_CELLS and size["cycles"] != CYCLES:
            yield f"sizes.{number}: a solve must take {CYCLES} cycles"


def _faults(report: Report) -> Iterator[str]:
    for key in PROVENANCE:
        lookup(report, key)
    if version_of(report) not in VERSIONS:
        yield f"this is the checker of benchmark versions 1 to {VERSIONS[-1]}"
        return
    cells, sizes = lookup(report, "input.grid.cells"), lookup(report, "sizes")
    for number, step in enumerate([1, 2, 4]):
        size = lookup(report, f"sizes.{number}")
        for fault in _size_faults(size, [math.ceil(count / step) for count in cells]):
            yield f"sizes.{number}: {fault}"
    if not _close(lookup(report, "figure_of_merit"), sizes[0]["unknowns_per_second"]):
        yield "figure_of_merit is not the rate of the finest size"
    floor = FLOOR_OVER_CELLS_SQUARED * max(cells) ** 2
    limits = {"residual": TOLERANCE + floor} | LIMITS
    if version_of(report) > 1:
        limits["accuracy"] = ACCURACY
        yield from _accuracy_faults(report)
    for name, limit in limits.items():
        value = lookup(report, f"checks.{name}.value")
        if not 0 <= value <= limit or lookup(report, f"checks.{name}.passed") is not True:
            yield f"the {name} check failed: {value:.3g} against {limit:.3g}"
    if not all(abs(order - 2) <= LIMITS["order"] for order in _orders(report)):
        yield "the errors do not fall at second order"
    if lookup(report, "valid") is not True:
        yield "the report itself says that it is not valid"


def _flatten(key: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for name, entry in value.items():
            yield from _flatten(f"{key}.{name}", entry)
    else:
        yield key, value


def _same_setting(a: object, b: object) -> bool:
    if isinstance(a, str) and isinstance(b, str):
        return a.split() == b.split()
    return a == b


def _shortfalls(report: Report) -> Iterator[str]:
    cells = lookup(report, "input.grid.cells")
    folder = INPUTS if version_of(report) == VERSIONS[-1] else VERSION_1_INPUTS
    official = read_report(folder / f"bench{len(cells)}d.yaml")
    given = dict(_flatten("input", report["input"]))
    for section in "problem", "solver":
        for key, value in _flatten(section, official[section]):
            if not _same_setting(given.get(f"input.{key}"), value):
                yield f"{key} differs from the benchmark's"
    if len(set(cells)) != 1 or set(lookup(report, "input.grid.size")) != {1}:
        yield "the grid is not uniform on the unit box"
    if any(given.get("input.grid.origin") or []):
        yield "the box does not start at the origin"
    if min(size["seconds"]["total"] for size in report["sizes"]) < LEAST_SECONDS:
        yield f"a size ran for less than {LEAST_SECONDS} s"
    if min(size["solves"] for size in report["sizes"]) < LEAST_SOLVES:
        yield f"a size had fewer than {LEAST_SOLVES} solves"
    if not lookup(report, "memory.share") >= LEAST_MEMORY_SHARE:
        yield f"the solver used less than {LEAST_MEMORY_SHARE:.0%} of the memory"


def check_submission(path: Path) -> Verdict:
    report: Report = {}
    faults: list[str] = []
    shortfalls: list[str] = []
    try:
        report = read_report(path)
        for fault in _faults(report):
            faults.append(fault)
        if not faults:
            shortfalls = list(_shortfalls(report))
            claimed = lookup(report, "eligible")
            if shortfalls and claimed:
                faults.append(f"it claims to be eligible, but {'; '.join(shortfalls)}")
            elif not shortfalls and not claimed:
                shortfalls = lookup(report, "reasons.ineligible") or ["the report says so"]
    except RunError as error:
        faults.append(str(error).removeprefix(f"{path}: "))
    except (ArithmeticError, AttributeError, KeyError, TypeError, ValueError) as error:
        faults.append(f"the report is malformed ({type(error).__name__}: {error})")
    return Verdict(path, report, faults, shortfalls)
