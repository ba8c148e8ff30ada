"""Runs the code of docs/tutorial.md and docs/python.md, and compares what it prints."""

import re
import shutil
from pathlib import Path

import minioc

ROOT = Path(__file__).resolve().parents[2]
TUTORIAL = (ROOT / "docs/tutorial.md").read_text()
ON_ONE_RANK, ON_TWO_RANKS = TUTORIAL.split("\n## In 3D")


def blocks(text, language):
    found = re.findall(f"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    assert found
    return "".join(found)


def test_the_tutorial_prints_and_draws_what_it_shows(script, tmp_path):
    assert script(blocks(ON_ONE_RANK, "python")) == blocks(ON_ONE_RANK, "text")
    if minioc.has_mpi:
        assert script(blocks(ON_TWO_RANKS, "python"), ranks=2) == blocks(ON_TWO_RANKS, "text")
    shown = re.findall(r"\(images/(.*?)\)", TUTORIAL if minioc.has_mpi else ON_ONE_RANK)
    assert sorted(path.name for path in tmp_path.glob("*.png")) == sorted(shown)
    assert all((ROOT / "docs/images" / name).exists() for name in shown)


def test_the_examples_of_the_manual_run(script, tmp_path):
    shutil.copytree(ROOT / "inputs", tmp_path / "inputs")
    alone, on_ranks = (ROOT / "docs/python.md").read_text().split("\n## Several ranks")
    assert script(blocks(alone, "python") + "print(r.status)") == "converged\n"
    if minioc.has_mpi:
        script(blocks(on_ranks, "python"), ranks=2)
        assert (tmp_path / "control.png").exists()
