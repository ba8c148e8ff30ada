"""Commands, flags, exit statuses and the report."""

import os
import re
from pathlib import Path

import pytest
import yaml


def test_solve_prints_progress_and_a_summary_and_writes_the_report(minioc):
    done = minioc.run("solve", minioc.inputs / "sparse.yaml", "--report", "report.yaml")
    assert done.returncode == 0, done.stderr
    assert "residual" in done.stderr
    report = yaml.safe_load(Path("report.yaml").read_text())
    result, work = report["result"], report["work"]
    assert report["status"] == "converged"
    assert f"{result['objective']:.10g}" in done.stdout
    terms = [result[key] for key in ["tracking", "control_cost", "sparsity_cost"]]
    assert result["objective"] == pytest.approx(sum(terms), rel=1e-14)
    assert result["at_lower"] == pytest.approx(result["at_upper"]) and result["at_upper"] > 0
    assert list(report["time"]) == ["setup", "solve", "output"]
    assert {"version", "commit", "compiler", "flags", "backend"} < set(report["build"])
    assert result["residual"] <= report["input"]["solver"]["tolerance"] == 1e-10
    assert len(work["history"]) == work["newton_steps"]
    assert sum(step["cycles"] for step in work["history"]) == work["cycles"]
    assert report["machine"]["ranks"] == len(report["machine"]["placement"]) == 1


def test_quiet_and_kokkos_flags(minioc):
    done = minioc.small(flags=["--quiet", "--kokkos-num-threads=1", "--report", "-"])
    assert (done.returncode, done.stderr) == (0, "")
    assert yaml.safe_load(done.stdout)["machine"]["threads"] == 1


def test_help_and_version(minioc):
    assert {"solve", "rate", "analyze", "bench"} <= set(minioc.run("--help").stdout.split())
    done = minioc.run("rate", "--help")
    assert done.returncode == 0 and "--set" in done.stdout and "--kokkos-" in done.stdout
    build = minioc.report()["build"]
    version = minioc.run("--version").stdout
    assert all(word in version for word in [build["commit"], build["backend"], *build["libraries"]])


def test_help_and_version_need_no_device(minioc, monkeypatch):
    questions = [["--version"], ["--help"], ["solve", "-h"]]
    answers = [minioc.run(*words).stdout for words in questions]
    monkeypatch.setenv("KOKKOS_DEVICE_ID", "x")
    assert minioc.small().returncode == 3
    assert all(answers) and [minioc.run(*words).stdout for words in questions] == answers


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ([], "a command is missing"),
        (["analyse", "in.yaml"], "did you mean 'analyze'"),
        (["solve"], "INPUT is required"),
        (["solve", "in.yaml", "--repot"], "--repot"),
        (["solve", "in.yaml", "--kokkos-num-threads=0"], "--kokkos-num-threads=0"),
        (["solve", "absent.yaml"], "absent.yaml: cannot read the input: No such file"),
        (["solve", "."], "Is a directory"),
    ],
)
def test_bad_usage(minioc, arguments, cause):
    assert cause in minioc.message(minioc.run(*arguments), 2)


@pytest.mark.parametrize(
    "line, expected",
    [
        ("lower: x == 0.25\n  upper: 0.5", r"in\.yaml:4: problem\.lower: .*0\.25"),
        ("target: 1 / (x - 0.5)", r"in\.yaml:4: problem\.target: .*0\.5"),
        ("beta: [1, 0]\n  source: 1 / beta", r"in\.yaml:5: problem\.source: .*beta = 0$"),
        ("diffusion: 0", r"in\.yaml:4: problem\.diffusion: "),
        ("exact: {state: sqrt(x - 0.3)}", r"in\.yaml:4: problem\.exact\.state: .*x = 0,"),
        ("beta: 0\nsolver:\n  coarsening: 5", r"in\.yaml:6: solver\.coarsening: "),
    ],
)
def test_errors_from_the_library_get_their_place(minioc, line, expected):
    Path("in.yaml").write_text(f"grid: {{cells: [8, 8]}}\nproblem:\n  alpha: 1\n  {line}\n")
    done = minioc.run("solve", "in.yaml", "--report", "report.yaml")
    assert re.search(expected, minioc.message(done, 2))
    assert (done.stdout, len(done.stderr.splitlines())) == ("", 1)
    assert os.listdir() == ["in.yaml"]


@pytest.mark.parametrize("cells", [[10**5] * 3, [2**29] * 2, [2**29] * 3])
def test_a_grid_too_large_is_refused_with_its_size(minioc, cells):
    message = minioc.message(minioc.small(f"grid.cells={cells}"), 3)
    bytes_a_node = float(re.search(r"needs (\S+) GiB", message)[1]) * 2**30 / cells[0] ** len(cells)
    assert 40 < bytes_a_node < 200


@pytest.mark.parametrize(
    "changes, statuses",
    [
        (["solver.max_steps=1"], ["limit"]),
        (["solver={smoother: cjr, damping: 5, krylov: none}"], ["stalled", "diverged"]),
    ],
)
def test_a_solve_that_falls_short_says_why_and_still_reports(minioc, changes, statuses):
    done = minioc.small(*changes, flags=["--quiet", "--report", "report.yaml"])
    report = yaml.safe_load(Path("report.yaml").read_text())
    assert report["status"] in statuses
    assert minioc.message(done, 1) == "minioc: " + report["message"]
    assert not report["result"]["residual"] <= 1e-10


def test_the_round_off_floor_is_a_success(minioc):
    report = minioc.report("solver.tolerance=1e-30")
    assert report["status"] == "round-off" and report["result"]["residual"] < 1e-13


def test_the_reported_input_repeats_the_run(minioc):
    first = minioc.report("problem.exact.state=x**2", "solver.damping=1", "output.npy=no")
    assert first["input"]["output"]["npy"] == "no"
    assert first["input"]["grid"]["ranks"] == first["input"]["solver"]["traversal"] == "auto"
    for content in [first["input"], first]:
        Path("again.yaml").write_text(yaml.safe_dump(content))
        again = minioc.report(path="again.yaml")
        assert again["input"] == first["input"]
        assert again["result"]["objective"] == pytest.approx(first["result"]["objective"], 1e-12)


def test_rate_and_analyze_agree_with_the_paper(minioc):
    changes = ["grid.cells=[256, 256]", "solver.smoother=cjr"]
    path = minioc.inputs / "example1.yaml"
    rate = minioc.report(*changes, command="rate", path=path)["rate"]
    analysis = minioc.report(*changes, command="analyze", path=path)["analysis"]
    assert rate["factor"] == pytest.approx(0.610, abs=0.01)
    assert analysis["damping"] == pytest.approx(0.8)
    assert analysis["smoothing_factor"] == pytest.approx(0.6, abs=1e-3)


def test_rate_says_when_it_stops_early(minioc):
    report = minioc.report("rate.max_cycles=2", command="rate", status=1)
    assert (report["status"], report["rate"]["cycles"]) == ("limit", 2)


def dotted_keys(tree, path=()):
    """The path of every value. The rows of a table add nothing to it."""
    if isinstance(tree, dict) and tree:
        return set().union(*(dotted_keys(value, (*path, key)) for key, value in tree.items()))
    if isinstance(tree, list) and tree:
        return set().union(*(dotted_keys(row, path) for row in tree))
    return {path}


def quoted_words(text):
    return set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", text))))


def test_the_reference_page_has_every_key_and_flag(minioc):
    page = (minioc.inputs.parent / "docs/reference.md").read_text(encoding="utf-8")
    inputs, results = page.split("\n## Report\n")
    sections = dict(re.findall(r"\n### `(\w+)`(.*?)(?=\n###? )", inputs, re.DOTALL))
    reports = [minioc.report(command=command) for command in ["rate", "analyze"]]
    reports.append(
        minioc.report("problem.beta=[0]", "problem.exact={state: 0, adjoint: 0, control: 0}")
    )
    for first, *rest in dotted_keys(reports):
        if first == "input":
            assert set(rest[1:]) <= quoted_words(sections[rest[0]]), rest
        elif rest[:1] != ["libraries"]:
            assert {first, *rest} <= quoted_words(results), (first, rest)
    for flag in re.findall(r"--(?!kokkos)[a-z]+", minioc.run("solve", "--help").stdout):
        assert f"`{flag}" in page
    assert all(f"`{path.name}`" in page for path in minioc.inputs.glob("*.yaml"))


@pytest.mark.parametrize("command, linked", [("bench", "benchmark.md"), ("plan", "scaling.md")])
def test_the_reference_page_leads_to_the_keys_of_other_commands(minioc, command, linked):
    docs = minioc.inputs.parent / "docs"
    page = (docs / "reference.md").read_text(encoding="utf-8")
    assert f"]({linked}" in page
    documented = quoted_words(page + (docs / linked).read_text(encoding="utf-8"))
    changes = ["grid.cells=[64, 64]", "bench.seconds=0"]
    report = minioc.report(*changes, command=command, path=minioc.inputs / "bench2d.yaml")
    del report["build"]["libraries"]
    assert set().union(*dotted_keys(report)) - documented == set()
