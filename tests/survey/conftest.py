import os
from dataclasses import replace
from pathlib import Path

import pytest

from program import Program

WAYS = {"default": {}, "teams": {"settings": ["solver.traversal=teams"]}, "ranks3": {"ranks": 3}}


@pytest.fixture(scope="session")
def minioc():
    return Program(Path(os.environ["MINIOC"]))


@pytest.fixture(params=WAYS)
def each_way(request, minioc):
    """The program with its defaults, with the GPU's traversal, and on three ranks."""
    program = replace(minioc, **WAYS[request.param])
    if program.ranks > 1 and not os.environ.get("MINIOC_MPIEXEC"):
        pytest.skip("this build has no MPI")
    return program
