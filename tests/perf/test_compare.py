"""perf/compare.py: its arithmetic and checks on stand-ins, and one small run of the real thing."""

import argparse
import sys

import pytest
import yaml

from common.program import ROOT, find_minioc
from common.table import read_block
from comparison import jobs, peers
from comparison.checks import AGREEMENTS
from comparison.figures import FIGURES
from comparison.problems import Example1
from comparison.roofline import LIMITS, PANELS
from comparison.run import compare

# The stand-ins answer at once, with these figures.
REPORT = {
    "build": {"compiler": "none", "commit": "none"}, "machine": {"threads": 1},
    "rate": {"seconds_per_cycle": 0.001, "factor": 0.1},
    "time": {"solve": 0.5, "setup": 0.1}, "work": {"cycles": 2},
    "result": {"objective": 3.0, "residual": 1e-11, "error": {"state": 0.01, "adjoint": 0.02}},
}
FFTW = {"seconds": 2.0, "objective": 3.0, "state_error": 0.01, "adjoint_error": 0.02}
IPOPT = {"seconds": 50.0, "objective": 3.0, "residual": 1e-9}


def tables(page):
    """Each table's rows, by the first word of its header."""
    found = {}
    for block in page.split("\n\n"):
        if block.startswith("|"):
            header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]]
                                for line in block.splitlines())
            found[header[0]] = [dict(zip(header, row)) for row in rows]
    return found


@pytest.fixture
def with_stand_ins(tmp_path, monkeypatch):
    """Returns the exit status and the page. With `fftw` None, that peer fails."""
    def program(name, code):
        (tmp_path / name).write_text(f"#!{sys.executable}\nimport sys\n{code}\n")
        (tmp_path / name).chmod(0o755)

    def run(*rows, fftw=FFTW, pages=(), size=128, repeats=1, slow_repeats=1):
        program("minioc", f"open(sys.argv[-1], 'w').write({yaml.safe_dump(REPORT)!r})")
        program("limits", "print('bytes_per_second: 4e9\\nflops_per_second: 1e10')")
        program("fftw_solve", f"print({yaml.safe_dump(fftw)!r})" if fftw else "sys.exit('no plan')")
        program("ipopt_mittelmann", f"print({yaml.safe_dump(IPOPT)!r})")
        monkeypatch.setitem(jobs.BOUNDED, "mittelmann1", dict)
        monkeypatch.setattr(peers, "PEERS", tmp_path)
        status = compare(argparse.Namespace(
            list=False, only=rows, size=size, repeats=repeats, slow_repeats=slow_repeats, cores=2,
            output=tmp_path, page=pages, minioc=tmp_path / "minioc"))
        return status, (tmp_path / "compare.md").read_text()
    return run


def test_figures_follow_from_the_samples(with_stand_ins, tmp_path):
    page = tmp_path / "page.md"
    page.write_text("![](images/comparison.png)\n\n<!-- begin comparison -->\n"
                    "<!-- end comparison -->\n")
    parts = {name: tmp_path / f"{name}.md" for name in ("comparison-ratios", "comparison-runs")}
    for name, path in parts.items():
        path.write_text(f"<!-- begin {name} -->\n<!-- end {name} -->\n")
    status, written = with_stand_ins("cycle", "cycle3d", "fftw", pages=[page, *parts.values()])
    assert status == 0
    rows = tables(written)["work"]
    assert list(rows[0]) == ["work", "measured", "range"]
    # In a millisecond the triad moves 4 MB, against 129^2 times 320/3 bytes, and 9^3 times 96.
    assert [row["measured"] for row in rows] == ["44.4%", "1.75%", "4 times"]
    assert [row[""] for row in tables(written)["check"]] == ["passed"] * 3
    assert written in page.read_text()
    ratios, runs = (read_block(path, name) for name, path in parts.items())
    assert (list(tables(ratios)), list(tables(runs))) == (["work"], ["job", "check"])
    assert LIMITS.search(runs).groups() == ("4.0", "10")
    assert (tmp_path / "images/comparison.png").read_bytes().startswith(b"\x89PNG")

    manual = (ROOT / "docs/performance.md").read_text()
    for row in rows[:2]:
        assert row["work"].partition(", against")[2] in manual


@pytest.mark.parametrize("objective", [3.000001, "nan"])
def test_answers_that_disagree_fail_the_run(with_stand_ins, objective):
    status, written = with_stand_ins("fftw", fftw=FFTW | {"objective": objective})
    assert status == 1
    failed = [row["check"] for row in tables(written)["check"] if row[""] == "FAILED"]
    assert failed == ["objective: linear against fftw"]


def test_a_failed_peer_costs_only_its_own_rows(with_stand_ins):
    status, written = with_stand_ins("fftw", "setup", fftw=None)
    assert status == 3
    assert [row["measured"] for row in tables(written)["work"]] == ["0.2 times"]
    assert "FFTW, Example 1: no plan" in written


@pytest.mark.parametrize("slow_repeats", [1, 3])
def test_slow_peers_have_repeats_of_their_own(with_stand_ins, slow_repeats):
    status, written = with_stand_ins("ipopt", repeats=2, slow_repeats=slow_repeats)
    assert status == 0
    assert [row["measured"] for row in tables(written)["work"]] == ["100 times"]
    assert {row["job"]: int(row["runs"]) for row in tables(written)["job"]} == {
        "mittelmann1_serial": 2, "ipopt": slow_repeats}


def test_ipopt_must_find_the_known_optimum(with_stand_ins):
    status, written = with_stand_ins("ipopt", size=4096)
    assert status == 1
    assert "mittelmann1 at 200² on one core" in written
    failed = [row["check"] for row in tables(written)["check"] if row[""] == "FAILED"]
    assert failed == ["objective: ipopt against the known optimum"]


def test_every_row_and_check_names_jobs_that_exist(tmp_path):
    known = jobs.Jobs(tmp_path, 4096, peers.Peers(2, 1, 1, tmp_path)).all()
    run = {job for figure in FIGURES for job in (*figure.needs, figure.witness) if job}
    assert run == set(known)
    assert {job for agreement in AGREEMENTS for job in agreement[:2]} <= run
    assert {job for names in PANELS.values() for job in names} <= run


@pytest.mark.parametrize("problem", [Example1(3, alpha=1e-2), Example1(smooth=True, alpha=1e-2)])
@pytest.mark.parametrize("form", [Example1.controlled, Example1.uncontrolled])
def test_the_variants_of_example_1_have_the_solution_that_they_state(tmp_path, problem, form):
    runner = jobs.Jobs(find_minioc(), 128, peers.Peers(1, 1, 1, tmp_path))
    coarse, fine = (runner.solve("", [n] * problem.dimension, lambda: form(problem)).run()
                    for n in (16, 32))
    for key in (f"{field}_error" for field in form(problem)["exact"]):
        assert coarse[key] / fine[key] == pytest.approx(4, abs=0.1)


def test_minioc_agrees_with_the_sparse_lu(script, tmp_path):
    script("compare.py", "--no-build", "--size", "128", "--repeats", "1", "--only", "lu",
           "--output", tmp_path)
    checks = yaml.safe_load((tmp_path / "compare.yaml").read_text())["checks"]
    assert {check["title"]: check["passed"] for check in checks} == {
        "objective: eighth against lu": True, "residual: lu": True}


def test_an_unknown_row_names_the_known_ones(script):
    assert "choose from cycle, cycle3d" in script("compare.py", "--no-build", "--only", "x",
                                                  status=2)
