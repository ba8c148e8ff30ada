"""What the pictures show of their tables, and redraw.py on the recorded ones."""

import re
import shutil
from pathlib import Path

import pytest

from common.program import ROOT
from common.table import markdown_table, number, read_table
from comparison import roofline
from harness import pictures
from harness.study import study_of
from reproduction import speed

STUDY = study_of({"kind": "weak", "cells": 32}, Path("tiny.yaml"))
MODEL = markdown_table(
    ["ranks", "efficiency", "latency", "bandwidth", "gathered levels", "efficiency of W"],
    [[1, "100%", "0%", "0%", "0%", "100%"], [4096, "80%", "3%", "6%", "9%", "50%"]])


def measured(efficiencies):
    return markdown_table(["ranks × threads", "s a solve", "spread", "speed-up", "efficiency"],
                          [[layout, 1, "20%", 1, f"{value}%"]
                           for layout, value in efficiencies.items()])


TWO_CORES = measured({"1 × 1": 100, "2 × 1": 125, "4 × 1 (oversubscribed)": 40})
MANY_CORES = measured({"1 × 1": 100, "8 × 1": 90, "64 × 1": 70})


def lines(axes):
    return {line.get_label(): list(line.get_ydata()) for line in axes.lines}


def test_a_table_reads_back_as_it_was_written():
    text = "\n\n".join([markdown_table(["a"], [[1]]), "Words.",
                        markdown_table(["b", "c"], [["x|y", 4028.0], [None, "61%"]])])
    assert [number(row, "c") for row in read_table(text, "b")] == [4028, 61]


def test_a_solver_three_times_as_fast_has_three_times_the_bar():
    jobs = markdown_table(["job", "grid", "ns a node"],
                          [["linear", "64²", 500.0], ["fftw", "64²", 1500.0], ["cycle", "64²", 10]])
    solvers, roof = roofline.picture(
        f"The triad ran at 20.0 GB/s, and arithmetic in double at 1,000 Gflop/s.\n\n{jobs}").axes
    assert (solvers.get_xscale(), solvers.get_xlim()[0]) == ("linear", 0)
    assert [bar.get_width() for bar in solvers.patches] == pytest.approx([2, 2 / 3])
    assert "V(1,1) in 2D: 53% of the limit" in lines(roof)  # 320/3 bytes in 10 ns, of 20 GB/s


def test_two_cores_get_one_panel_that_shows_their_noise():
    [axes] = pictures.measured(STUDY, TWO_CORES).axes
    assert [bar.get_width() for bar in axes.patches] == [100, 125, 40]
    [whiskers] = axes.collections
    assert [list(ends[:, 0]) for ends in whiskers.get_segments()] == [
        [90, 110], [112.5, 137.5], [36, 44]]


def test_more_cores_get_curves():
    *_, efficiency = pictures.measured(STUDY, MANY_CORES).axes
    assert lines(efficiency) == {"ideal": [100] * 3, "ranks of 1 thread": [100, 90, 70]}


def test_the_model_shows_no_noise_and_uses_no_colour_twice():
    efficiency, shares = pictures.modelled(STUDY, MODEL, TWO_CORES).axes
    assert lines(efficiency) == {"F-cycles": [100, 80], "W-cycles": [100, 50]}
    assert lines(shares) == {"latency": [0, 3], "bandwidth": [0, 6], "gathered levels": [0, 9]}
    assert len({line.get_color() for line in [*efficiency.lines, *shares.lines]}) == 5


def test_the_model_stands_beside_real_runs_that_show_a_trend():
    efficiency, _ = pictures.modelled(STUDY, MODEL, MANY_CORES).axes
    assert [100, 90, 70] in lines(efficiency).values()


def test_the_smoothers_times_stand_on_a_linear_axis():
    [axes] = speed.picture(markdown_table(["q", "N", "α", "CJR ms", "IBSR ms"],
                                          [[4, 64, "1e-6", 2400.0, 800.0]])).axes
    assert (axes.get_yscale(), axes.get_ylim()[0]) == ("linear", 0)
    assert [bar.get_height() for bar in axes.patches] == [2400, 800]


def test_the_recorded_tables_give_the_pictures_that_the_docs_show(script, tmp_path):
    script("redraw.py", "--output", tmp_path)
    shown = {name for page in ("performance.md", "scaling.md") for name in
             re.findall(r"\(images/(.*?)\)", (ROOT / "docs" / page).read_text("utf-8"))}
    assert {path.name for path in tmp_path.iterdir()} == shown | {"paper-speed.png"}


@pytest.mark.parametrize("old, new, words", [
    ("<!-- end comparison-runs -->", "", "one block named comparison-runs, not 0"),
    ("| job ", "| task", "no table whose first column is 'job'"),
    ("ns a node", "ns", "no column 'ns a node'"),
    ("| runs ", "", "differ in length"),
])
def test_a_spoiled_table_is_named(script, tmp_path, old, new, words):
    shutil.copytree(ROOT / "perf" / "results", tmp_path, dirs_exist_ok=True)
    page = tmp_path / "comparison.md"
    page.write_text(page.read_text("utf-8").replace(old, new), "utf-8")
    assert words in script("redraw.py", "--results", tmp_path, "--output", tmp_path, status=2)
