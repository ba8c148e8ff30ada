import copy
import math

import pytest
import yaml

from common.program import INPUTS, find_minioc, lookup, run_minioc
from harness.submission import VERSION_1_INPUTS, check_submission


@pytest.fixture(scope="module")
def real():
    settings = {"grid.cells": [64, 64], "bench.seconds": 0}
    return run_minioc(find_minioc(), "bench", INPUTS / "bench2d.yaml", settings).report


def as_if_eligible(real, seconds=1.0):
    """A real report, with the times and the memory of a run that is too long for a test."""
    report = copy.deepcopy(real)
    for size in report["sizes"]:
        size["seconds"] = dict(median=seconds, least=seconds, most=seconds, total=100 * seconds)
        size.update(solves=100, unknowns_per_second=size["unknowns"] / seconds)
    report.update(eligible=True, figure_of_merit=report["sizes"][0]["unknowns_per_second"])
    report["memory"]["share"] = 0.25
    return report


def save(report, path):
    path.write_text(yaml.safe_dump(report))
    return path


def test_reports_are_ranked_with_the_eligible_first(real, tmp_path, script):
    paths = [save(report, tmp_path / name) for name, report in
             [("short", real), ("slow", as_if_eligible(real, 2.0)), ("fast", as_if_eligible(real))]]
    output = script("submissions.py", *paths)
    rows = [[cell.strip() for cell in line.split("|")[1:3]] for line in output.splitlines()[-3:]]
    assert rows == [["1", str(paths[2])], ["2", str(paths[1])], ["-", str(paths[0])]]
    assert "short: valid, not eligible" in output and "less than 60 s" in output
    script("submissions.py", "--require-eligible", *paths, status=1)


def test_the_versions_are_ranked_apart(real, tmp_path, script):
    old = run_minioc(find_minioc(), "bench", VERSION_1_INPUTS / "bench2d.yaml",
                     {"grid.cells": [64, 64], "bench.seconds": 0}).report
    paths = [save(as_if_eligible(old), tmp_path / "old"),
             save(as_if_eligible(real), tmp_path / "new")]
    tables = script("submissions.py", "--require-eligible", *paths).split("2D, version ")[1:]
    assert [table[0] for table in tables] == ["1", "2"]
    for table, path in zip(tables, paths):
        assert f"| 1     | {path} " in table


@pytest.mark.parametrize("key, value, words", [
    ("figure_of_merit", 1e12, "not the rate of the finest size"),
    ("sizes.0.unknowns", 10 ** 9, "does not match the grid"),
    ("sizes.0.unknowns_per_second", 1e12, "not unknowns over the median"),
    ("sizes.0.seconds.median", 0.5, "not between"),
    ("sizes.1.seconds.total", 1000.0, "do not add up"),
    ("sizes.1.cells", [16, 16], "cells should be [32, 32]"),
    ("sizes.2.status", "stalled", "ended as stalled"),
    ("sizes.0.error.state", 1e-3, "second order"),
    ("sizes.0.error.adjoint", math.nan, "second order"),
    ("sizes.0.error", {}, "has no sizes.0.error.state"),
    ("checks.residual", {"passed": True, "value": 1e-6, "limit": 1.0}, "residual check failed"),
    ("checks.stencil.value", math.nan, "stencil check failed"),
    ("valid", False, "itself says"),
    ("input.bench.version", 3, "versions 1 to 2"),
    ("input.bench.version", 1, "problem.diffusion differs"),
    ("sizes.0.cycles", 1, "must take 2 cycles"),
    ("sizes.1.error.adjoint", 1e-5, "less accurate than the grid allows"),
    ("input.grid.origin", [0, 1], "does not start at the origin"),
    ("input.solver.precision", "double", "solver.precision differs"),
    ("input.solver.cycle", "V", "claims to be eligible, but solver.cycle differs"),
    ("input.problem.source", "0", "problem.source differs"),
    ("memory.share", 0.01, "claims to be eligible"),
    ("build", {}, "has no build.version"),
    ("sizes.0.solves", "many", "malformed"),
])
def test_an_edited_report_is_rejected(real, tmp_path, key, value, words):
    report = as_if_eligible(real)
    parent, _, last = key.rpartition(".")
    (lookup(report, parent) if parent else report)[last] = value
    assert words in "; ".join(check_submission(save(report, tmp_path / "edited")).faults)


def test_what_is_no_report_is_rejected_and_the_rest_is_still_ranked(real, tmp_path, script):
    good = save(real, tmp_path / "good")
    (tmp_path / "cut").write_text(good.read_text()[:2000])
    (tmp_path / "binary").write_bytes(b"\xff\x00\x01")
    names = ["cut", "binary", "missing"]
    output = script("submissions.py", good, *(tmp_path / name for name in names), status=1)
    assert all(f"{name}: rejected" in output for name in names)
    assert str(good) in output.splitlines()[-1]
