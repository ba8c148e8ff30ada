"""`minioc bench` and `minioc plan`, as a site runs them."""

import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest
import yaml

INPUTS = Path(__file__).resolve().parents[2] / "inputs"
VERSION_1 = INPUTS.parent / "perf" / "version1"
LAUNCHER = shlex.split(os.environ.get("MINIOC_MPIEXEC", ""))
CHECKS = ["residual", "stencil", "order", "optimality", "repeats", "accuracy"]
LAST_LINES = (r"\nbenchmark: miniOC-([23])d version (\d+)\nvalid: (true|false)\n"
              r"eligible: (true|false)\nfigure_of_merit: (\S+)\n\Z")


@pytest.fixture
def bench(tmp_path):
    def run(*changes, status=0, dimension=2, ranks=1, command="bench", path=None):
        """Returns the report, or the message of a refusal. The process stays in `run.done`."""
        if ranks > 1 and not LAUNCHER:
            pytest.skip("this build has no MPI")
        small = [f"grid.cells={[64, 64] if dimension == 2 else [32] * 3}", "bench.seconds=0"]
        words = [*([*LAUNCHER, str(ranks)] if ranks > 1 else []), os.environ["MINIOC"], command,
                 path or INPUTS / f"bench{dimension}d.yaml", "--report", tmp_path / "report.yaml"]
        words += [f"--set={change}" for change in ([] if path else small) + list(changes)]
        run.done = subprocess.run(words, capture_output=True, text=True, timeout=600, env={
            **os.environ, "OMP_NUM_THREADS": "1", "OMPI_MCA_ess_singleton_isolated": "1"})
        assert run.done.returncode == status, run.done.stderr
        if status > 1:
            return run.done.stderr
        return yaml.safe_load((tmp_path / "report.yaml").read_text())
    return run


def failed_checks(report):
    return [name for name, check in report["checks"].items() if not check["passed"]]


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_small_run_is_valid_and_says_why_it_is_not_eligible(bench, dimension):
    report = bench("bench.seconds=0.02", dimension=dimension)
    assert (report["valid"], report["eligible"]) == (True, False)
    assert [text.split(":")[0] for text in report["reasons"]["ineligible"]] == [
        "too short", "too small"]
    assert list(report["checks"]) == CHECKS and not failed_checks(report)
    assert report["checks"]["order"]["state"] == pytest.approx([2, 2], abs=0.1)

    fine = report["sizes"][0]
    cells = fine["cells"][0]
    assert [size["cells"][0] for size in report["sizes"]] == [cells, cells // 2, cells // 4]
    assert all(size["solves"] >= 3 and size["seconds"]["total"] >= 0.02 for size in report["sizes"])
    assert report["figure_of_merit"] == pytest.approx(
        2 * (cells - 1) ** dimension / fine["seconds"]["median"])
    assert min(fine["sparsity"], fine["at_lower"], fine["at_upper"]) > 0.005

    assert re.findall(r"timing starts\n  timing ends after (\d+) solves\n", bench.done.stderr) == [
        str(size["solves"]) for size in report["sizes"]]

    lines = re.search(LAST_LINES, bench.done.stdout)
    assert lines.groups()[:4] == (str(dimension), "2", "true", "false")
    assert float(lines[5]) == pytest.approx(report["figure_of_merit"], rel=1e-6)


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("check", CHECKS)
def test_a_fault_fails_its_check(bench, check, ranks):
    report = bench(f"bench.fault={check}", status=1, ranks=ranks)
    assert (report["valid"], report["eligible"]) == (False, False)
    assert failed_checks(report) == [check] + ["accuracy"] * (check == "order")
    assert f"not valid: check {check}" in bench.done.stderr
    assert re.search(LAST_LINES, bench.done.stdout)[3] == "false"


@pytest.mark.parametrize("change, check", [("solver.start=zero", "accuracy"),
                                           ("problem.upper=20", "order")])
def test_a_wrong_answer_is_not_valid(bench, change, check):
    report = bench(change, status=1)
    assert not report["valid"] and check in failed_checks(report)


@pytest.mark.parametrize("folder, failing", [(INPUTS, [33, 34]), (VERSION_1, [33, 34, 43, 44])])
@pytest.mark.parametrize("cells", [32, 33, 34, 35, 42, 43, 44, 45])
def test_the_small_sizes_that_the_docs_name_fail_the_order_alone(bench, folder, failing, cells):
    fails = cells in failing
    report = bench(f"grid.cells={[cells] * 2}", "bench.seconds=0", status=int(fails),
                   path=folder / "bench2d.yaml")
    assert failed_checks(report) == ["order"] * fails


@pytest.mark.parametrize("dimension, cells", [(2, 76), (2, 256), (3, 38)])
def test_the_cycles_are_the_same_at_every_size_and_the_operators_count(bench, dimension, cells):
    report = bench(f"grid.cells={[cells] * dimension}", dimension=dimension)
    assert {size["cycles"] for size in report["sizes"] if size["cells"][0] >= 32} == {2}
    assert report["checks"]["accuracy"]["value"] == pytest.approx(1, abs=0.03)
    assert report["sizes"][0]["levels"][0]["operations"]["setup"]["flops"] > 0


@pytest.mark.parametrize("dimension, left_out", [(2, []), (3, ["version: 1", "damping: optimal"])])
def test_version_1_keeps_its_own_rules(bench, tmp_path, dimension, left_out):
    lines = (VERSION_1 / f"bench{dimension}d.yaml").read_text().splitlines()
    path = tmp_path / "old.yaml"
    path.write_text("\n".join(line for line in lines if line.strip() not in left_out))
    report = bench(f"grid.cells={[32] * dimension}", "bench.seconds=0", path=path)
    assert re.search(LAST_LINES, bench.done.stdout)[2] == "1"
    assert list(report["checks"]) == CHECKS[:-1] and report["sizes"][0]["residual"] <= 1e-10
    assert report["input"]["solver"]["damping"] == "optimal"
    assert [text.split(":")[0] for text in report["reasons"]["ineligible"]] == [
        "too short", "too small"]


@pytest.mark.parametrize("change", ["solver.tolerance=1e-7", "bench.fault=residual"])
def test_version_1_holds_the_residual_to_its_tolerance(bench, change):
    report = bench("grid.cells=[64, 64]", "bench.seconds=0", change, status=1,
                   path=VERSION_1 / "bench2d.yaml")
    assert failed_checks(report) == ["residual"]


def test_a_box_off_the_origin_is_not_eligible(bench):
    report = bench("grid.origin=[1.0e-12, 0]")
    assert "at the origin" in report["reasons"]["ineligible"][0]


def test_changed_settings_are_named_and_tunable_ones_are_not(bench):
    report = bench("solver.cycle=W", "problem.alpha=1.1e-4", "solver.traversal=flat",
                   "grid.cells=[75, 50]")
    assert report["valid"]
    settings, shape = report["reasons"]["ineligible"][:2]
    assert settings.endswith(": problem.alpha, solver.cycle")
    assert "same cells" in shape


def test_costs_add_up_and_communication_stands_apart(bench):
    alone, shared = (bench("grid.cells=[256, 256]", ranks=n)["sizes"][0] for n in (1, 2))
    assert alone["messages"] == 0 and shared["messages"] > 0
    assert shared["objective"] == pytest.approx(alone["objective"], rel=1e-10)
    assert alone["flops"] <= shared["flops"] < 1.2 * alone["flops"]
    costs = [cost for level in shared["levels"] for cost in level["operations"].values()]
    assert all(0 <= cost["least"] <= cost["mean"] <= cost["most"] for cost in costs)
    for part, key in ("computation", "flops"), ("communication", "messages"):
        assert sum(c["mean"] for c in costs if key in c) == pytest.approx(shared[part]["mean"])
        assert sum(c.get(key, 0) for c in costs) == pytest.approx(shared[key])


def test_sums_are_right_where_an_overlap_cuts_the_rows(bench):
    report = bench("grid.cells=[512, 512]", "grid.ranks=[2, 1]", ranks=2)
    assert report["checks"]["residual"]["passed"]


def test_gathering_the_operator_leaves_nothing_for_the_next_solve(bench):
    shape = "grid.cells=[34, 34, 34]", "grid.ranks=[1, 1, 8]"
    plan = bench(*shape, "plan.ranks=8", command="plan", dimension=3)["plan"]
    assert plan["levels"][0]["gathers"]
    assert bench(*shape, dimension=3, ranks=8)["checks"]["repeats"]["passed"]


def test_the_size_for_each_rank_is_resolved_so_that_the_report_repeats_it(bench, tmp_path):
    first = bench("bench.cells_per_rank=40", ranks=4)
    assert first["sizes"][0]["cells"] == [80, 80]
    earlier = (tmp_path / "report.yaml").rename(tmp_path / "earlier.yaml")
    assert bench(path=earlier)["input"] == first["input"]


def test_the_size_can_be_a_share_of_memory(bench):
    one_run = bench("grid.cells=[200, 200]")["memory"]["share"]
    report = bench(f"bench.memory_share={one_run}")
    assert 0.7 * one_run < report["memory"]["share"] < 1.1 * one_run


@pytest.mark.parametrize("changes, words", [
    (["grid.cells=[64, 31]"], "32 or more cells"),
    (["bench.cells_per_rank=8"], "bench.cells_per_rank: too small"),
    (["bench.memory_share=1e-12"], "bench.memory_share: too small"),
    (["bench.memory_share=25"], "a quarter of the memory is 0.25"),
    (["bench.memory_share=0.1", "bench.cells_per_rank=64"], "not both"),
    (["bench.seconds=-1"], "bench.seconds: must be"),
    (["bench.seconds=.inf"], "bench.seconds: must be"),
    (["bench.second=1"], "did you mean 'seconds'"),
    (["bench.version=3"], "runs versions 1 to 2"),
    (["bench.version=1", "bench.fault=accuracy"], "version 1 has no such check"),
    (["problem.reaction.linear=1"], "problem.reaction: the benchmark's checks"),
    (["problem.state_upper=1"], "problem.state_upper: the benchmark's checks"),
    (["problem.walls.x_low.transfer=1"], "problem.walls: the benchmark's checks"),
    (["problem.alpha=0"], "problem.alpha: the benchmark needs it above 0"),
    (["problem.exact.state="], "inputs/bench2d.yaml"),
    (["problem.beta=[0, 1e-3]"], "sweeps"),
])
def test_bad_input_is_refused_with_advice(bench, changes, words):
    assert words in bench(*changes, status=2)


def test_a_grid_too_large_is_refused_with_a_size_that_fits(bench):
    message = bench("grid.cells=[100000, 100000, 100000]", dimension=3, status=3)
    assert re.search(r"needs .* GiB .* \d+ cells along each axis fit", message)


def test_a_plan_counts_a_grid_that_no_one_could_hold(bench):
    report = bench("bench.cells_per_rank=4096", "plan.ranks=64", command="plan", dimension=3)
    finest = report["plan"]["levels"][0]
    assert (finest["nodes"], finest["ranks"]) == (16385 ** 3, 64)
