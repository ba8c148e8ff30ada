"""Walls, reactions, the origin and bounds on the state, from the input to the files."""

import re
from pathlib import Path

import numpy as np
import pytest
import yaml
from PIL import Image

from test_files import OUTPUTS, read_vtk

CORRIDOR = ["problem.state_lower=-0.1", "problem.state_upper=0.05 + 0.2*y"]
UPPER, LOWER = (255, 221, 0), (0, 200, 130)  # The picture's marks.


def marks(colour, rows=slice(84, 84 + 420)):
    """Where the colour is in the state's panel of a unit square, as shares of x and y."""
    panel = np.asarray(Image.open("out.png").convert("RGB"))[rows, 668:668 + 420]
    y, x = np.nonzero(np.all(panel == colour, axis=2))
    return (x + 0.5) / 420, 1 - (y + 0.5) / 420


@pytest.mark.parametrize("name, objective", [
    ("mittelmann1", 0.062161470392), ("mittelmann3", 0.11026298461),
    ("mittelmann4", 0.078826727788), ("boundary1", 0.20519015059), ("boundary4", 0.26288998808),
    ("boundary5", 0.55642167554), ("boundary7", 0.27052231651),
])
def test_the_mittelmann_inputs_have_the_optima_that_ipopt_finds(minioc, name, objective):
    done = minioc.run("solve", minioc.inputs / f"{name}.yaml", "--report", "-")
    assert yaml.safe_load(done.stdout)["result"]["objective"] == pytest.approx(objective, rel=1e-6)


@pytest.mark.parametrize("name, objective", [
    ("boundary1", 0.10446671614), ("boundary4", 0.33547427646), ("boundary5", 0.016186627829),
    ("boundary7", 0.170102892),
])
def test_so_have_the_problems_that_their_comments_set(minioc, name, objective):
    """Ipopt's, on a discretisation of its own that gives the four above to every digit."""
    path = minioc.inputs / f"{name}.yaml"
    changes = re.findall(r"--set (\S+)", path.read_text())
    result = minioc.report("grid.cells=[64, 64]", *changes, path=path)["result"]
    assert result["objective"] == pytest.approx(objective, rel=1e-6)


def test_the_boards_chip_just_reaches_its_limit(minioc):
    minioc.report(OUTPUTS, "grid.cells=[40, 24]", path=minioc.inputs / "board.yaml")
    image, fields = read_vtk()
    assert image.GetBounds()[:4] == pytest.approx((-0.035, 0.065, -0.025, 0.035))
    assert fields["state"].max() == pytest.approx(350, abs=1e-5)
    assert fields["state_active_set"].flat[fields["state"].argmax()] == 1
    # 50 K of 350 must still span the colours, from grey to dark red.
    green = np.asarray(Image.open("out.png"))[90:330, 675:1080, 1]
    assert green.max() > 230 and np.mean(green < 120) > 0.01


@pytest.mark.parametrize("ranks", [None, 3])
def test_the_outputs_show_where_the_bounds_hold_the_state(minioc, ranks):
    done = minioc.small(OUTPUTS, *CORRIDOR, flags=["--report", "report.yaml"], ranks=ranks)
    result = yaml.safe_load(Path("report.yaml").read_text())["result"]
    fields = read_vtk()[1]
    held = fields["state_active_set"]
    assert np.array_equal(np.load("out/multiplier.npy"), fields["multiplier"])
    assert np.array_equal(held, np.sign(fields["multiplier"]))
    y, x = np.mgrid[0:1:17j, 0:1:25j]
    for sign, bound, side, colour in [(1, 0.05 + 0.2 * y, "upper", UPPER),
                                      (-1, -0.1, "lower", LOWER)]:
        assert abs(fields["state"] - bound)[held == sign].max() < 1e-8
        share = np.mean(held[1:-1, 1:-1] == sign)
        assert share == pytest.approx(result[f"at_state_{side}"])
        assert f"{share:.1%} at the {side}" in done.stdout.split("\nstate  ")[1]
        centre = [x[held == sign].mean(), y[held == sign].mean()]
        assert np.mean(marks(colour), axis=1) == pytest.approx(centre, abs=0.02)


@pytest.mark.parametrize("cells, node", [("[1000, 8]", "x == 0.301 && y == 0.75"),
                                         ("[10, 8, 8]", "x == 0.3 && y == 0.75 && z == 0.25")])
def test_the_picture_shows_a_limit_at_one_node(minioc, cells, node):
    minioc.report(OUTPUTS, f"grid.cells={cells}", "problem={alpha: 1e-2, target: 1}",
                  f"problem.state_upper={node} ? 0.01 : inf")
    x, y = marks(UPPER)
    assert len(x) >= 25 and [x.mean(), y.mean()] == pytest.approx([0.3, 0.75], abs=0.01)


def test_a_report_runs_again_and_infinite_bounds_add_no_output(minioc):
    first = minioc.report(OUTPUTS, "grid.origin=[-1, 2]", "problem.reaction.cubic=1 + x^2",
                          "problem.walls={all: insulated, y_low: {transfer: 2, ambient: x}}")
    Path("report.yaml").write_text(yaml.safe_dump(first))
    again = minioc.report(path="report.yaml")
    assert (again["input"], again["result"]) == (first["input"], first["result"])
    assert "multiplier" not in read_vtk()[1] and not Path("out/multiplier.npy").exists()


def test_a_sweep_over_alpha_may_end_at_zero(minioc):
    small, zero = minioc.report("problem.alpha=[1e-7, 0]")["sweep"]
    assert zero["control_cost"] == 0
    assert 0 < small["objective"] - zero["objective"] < 1e-7 / 2 * 30**2


@pytest.mark.parametrize("changes, parts", [
    (["problem.walls.y_high.transfer=y - 3"], ["problem.walls.y_high.transfer: ", "is -2 at"]),
    (["problem.walls.z_low=insulated"], ["problem.walls.z_low: "]),
    (["problem.state_lower=x", "problem.state_upper=0.5"], ["state_lower: ", "state_upper"]),
    (["problem.walls.all=insulated", "problem.weight=0"], ["problem.walls", "level"]),
    (["problem.alpha=[1e-3, 0]", "problem.beta=0", "problem.upper=inf"],
     ["problem.alpha: ", "problem.beta", "finite"]),
    (["problem.boundary=x > 0.99 ? nan : 0"], ["problem.boundary: ", "NaN at x = 1, y = 0"]),
    (["problem.boundary=nan"], ["problem.boundary: ", "NaN"]),
    (["problem.source=x > 0.9 ? nan : 0"], ["problem.source: ", "NaN at x = 0.91"]),
    (["grid.origin=[inf, 0]"], ["grid.origin: ", "finite"]),
])
def test_a_bad_value_is_named(minioc, changes, parts):
    message = minioc.message(minioc.small(*changes), 2)
    assert all(part in message for part in parts), message


def test_bounds_that_cannot_be_met_write_no_field(minioc):
    report = minioc.report(OUTPUTS, "problem.state_lower=5", status=1)
    assert (report["status"], report["written"]) == ("infeasible", [])
    assert report["result"]["state_violation"] > 2 and "x = " in report["message"]


@pytest.mark.parametrize("ranks", [None, 3])
def test_a_field_may_be_nan_where_it_is_not_used(minioc, ranks):
    y, x = np.mgrid[0:1:17j, 0:1:25j]
    fixed = (x == 0) | (y == 1)
    fields = {"boundary": (0.1 * x * y + 0.02, fixed), "source": (3 * x, ~fixed),
              "reaction.cubic": (1 + y, ~fixed), "state_upper": (0.13 + 0 * x, ~fixed)}
    results = []
    for fill in (np.nan, 0):
        changes = ["problem.walls={all: insulated, x_low: fixed, y_high: fixed}"]
        for key, (values, used) in fields.items():
            np.save(f"{key}.npy", np.where(used, values, fill))
            changes.append(f"problem.{key}={{file: {Path.cwd()}/{key}.npy}}")
        done = minioc.small(*changes, flags=["--report", "-"], ranks=ranks)
        assert done.returncode == 0, done.stderr
        results.append(yaml.safe_load(done.stdout)["result"])
    assert results[0] == results[1] and results[0]["at_state_upper"] > 0


@pytest.mark.parametrize("target, least, warns", [
    (-20, "-inf", True), (20, "-inf", False), (-20, 0, False), (-20, -1, True)
])
def test_a_negative_temperature_that_radiates_gets_a_warning(minioc, target, least, warns):
    done = minioc.small(f"problem={{alpha: 1e-6, target: {target}, reaction: {{quartic: 1e-5}}}}",
                        f"problem.state_lower={least}", flags=["--report", "report.yaml"])
    report = yaml.safe_load(Path("report.yaml").read_text())
    assert (done.returncode, report["message"]) == (0, "")
    assert ("kelvin" in report["warning"], "kelvin" in done.stdout) == (warns, warns)


def test_without_a_proof_it_says_only_that_it_found_no_feasible_point(minioc):
    report = minioc.report("problem.state_lower=5", "problem.state_upper=6",
                           "problem.reaction.exponential=-0.01", status=1)
    assert report["status"] in ("stalled", "limit")
    assert "no feasible point was found" in report["message"]


def test_the_gap_comes_with_bounds_on_the_state_or_without_alpha(minioc):
    assert "gap" not in minioc.report()["result"]
    for change in ("problem.alpha=0", "problem.state_upper=0.05"):
        assert 0 <= minioc.report(change)["result"]["gap"] < 1e-9
