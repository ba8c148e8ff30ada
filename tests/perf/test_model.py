"""The model against real runs, and the study on a slow link."""

import math
import os
import subprocess
from pathlib import Path

import pytest

import network
from common.program import Launch, find_minioc, run_minioc
from harness.model import Model, summary
from harness.results import Record, points_of
from harness.study import Case, Network, study_of

needs_mpi = pytest.mark.skipif("MINIOC_MPIEXEC" not in os.environ, reason="this build has no MPI")


def model_of_a_run(ranks, **keys):
    study = study_of({"kind": "strong", "seconds": 0} | keys, Path("tiny.yaml"))
    case = Case(ranks, 1)
    run = run_minioc(find_minioc(), "bench", study.input_file, study.settings(case),
                     study.launch(case))
    [point] = points_of([Record(case, "valid", report=run.report)])
    return Model(study, Network(2e-6, 1e9), find_minioc(), point)


@needs_mpi
@pytest.mark.parametrize("ranks, keys", [
    (2, {"cells": 512}),  # overlaps
    (9, {"cells": 256}),  # gathers twice
    (4, {"cells": 64, "dimension": 3}),  # has coarse levels without spare layers
    (3, {"cells": 150, "set": {"solver.cycle": "W", "solver.precision": "double"}}),
])
def test_the_model_counts_the_messages_of_real_runs(ranks, keys):
    model = model_of_a_run(ranks, **keys)
    assert model.miscounts(model.base) == []
    assert model.predict(ranks).messages > 0


@needs_mpi
def test_the_model_says_when_its_counts_do_not_apply():
    model = model_of_a_run(2, cells=64, set={"solver.pre": 3},
                           model={"latency": 0, "bandwidth": 1, "ranks": [2]})
    assert "counts are wrong" in summary(model, [model.base])


def test_only_a_level_that_overlaps_hides_bytes():
    model = model_of_a_run(1, cells=512)
    model.network = Network(0, 1e15)  # so fast that any pass outlasts its messages
    finest, next_finest, *_ = model.predict(2).levels
    assert finest.bandwidth == 0 < next_finest.bandwidth
    model.network = Network(0, 1)
    assert model.predict(2).levels[0].bandwidth > 1e4


@needs_mpi
def test_the_network_study_runs_on_a_link_of_its_own(script):
    assert "above 0" in script("network.py", "--rates", "0", status=2)
    assert "at least 1" in script("network.py", "--rounds=0", status=2)
    words = Launch(ranks=2, launcher=network.launcher(1)).prefix()
    probe = [*words[:words.index("mpiexec")], "tc", "qdisc", "show", "dev", "lo"]
    shown = subprocess.run(probe, capture_output=True, text=True)
    if shown.returncode != 0:
        pytest.skip(f"no rate-limited network namespace here: {shown.stderr}")
    assert "rate 1Gbit" in shown.stdout
    assert "unshare" not in network.launcher(math.inf)
    output = script("network.py", "--cells=32", "--seconds=0", "--rounds=2", "--rates", "1")
    assert "| shared memory " in output and "| 1 Gbit/s " in output
