"""The program under the field guard, which ends it if host code touches a field."""

import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
FOLDER = Path(os.environ["MINIOC_BUILD_DIR"]) / "tests/device/guard"
GUARD = FOLDER / "libfield_guard.so"
LAUNCHER = shlex.split(os.environ.get("MINIOC_MPIEXEC", ""))
CACHE = (FOLDER.parents[2] / "CMakeCache.txt").read_text()

needs_guard = pytest.mark.skipif(bool(re.search(r"^MINIOC_BACKEND:\w+=(CUDA|HIP)", CACHE, re.M)),
                                 reason="a GPU guards its own memory")

SQUARE = "grid.cells=[64, 64]"
CUBE = "grid.cells=[18, 16, 20]"
VARYING = ["problem.diffusion=1 + 1e3 * (x > 0.3)", "problem.weight=y > 0.2",
           "problem.boundary=x/9", "problem.lower=-20 - y", "problem.source=x"]
OUTPUTS = ["output.vtk=u.vti", "output.npy=u", "output.picture=u.png", "problem.exact.state=x"]
CASES = {
    "outputs": ["solve", SQUARE, *OUTPUTS],
    "3D": ["solve", CUBE, *OUTPUTS],
    "uneven": ["solve", "grid.cells=[101, 45]", "solver.coarsening=3", "solver.krylov=gmres"],
    "coefficients": ["solve", SQUARE, *VARYING],
    "coefficients in 3D": ["solve", CUBE, *VARYING],
    "tiles": ["solve", "grid.cells=[150, 140]"],
    "flat": ["solve", SQUARE, "solver.traversal=flat"],
    "sweep": ["solve", SQUARE, "problem.beta=[1e-3, 2e-3]"],
    "paper's Newton": ["solve", SQUARE, "solver.start=unconstrained",
                       "solver.line_search=backtracking"],
    "discretization": ["solve", SQUARE, "solver.tolerance=discretization"],
    **{name: ["solve", SQUARE, f"solver.smoother={name}"] for name in ("cjr", "bsr", "ibsr")},
    "rate": ["rate", SQUARE],
}


def run(*command, cwd=None, threads="2"):
    environment = os.environ | {"MINIOC_TRAVERSAL": "teams", "OMP_NUM_THREADS": threads}
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, cwd=cwd,
                          env=environment)


def check_guarded(folder, command, *settings, prefix=(), threads="2", input_file="sparse.yaml"):
    flags = [word for setting in settings for word in ("--set", setting)]
    done = run(*prefix, os.environ["MINIOC"], command, ROOT / "inputs" / input_file, *flags,
               f"--kokkos-tools-libs={GUARD}", cwd=folder, threads=threads)
    assert done.returncode == 0, done.stderr
    assert max(map(int, re.findall(r"guarded (\d+) fields", done.stderr))) >= 3


@needs_guard
def test_a_planted_fault_is_caught():
    program, flag = FOLDER / "planted_fault", f"--kokkos-tools-libs={GUARD}"
    for unnoticed in (run(program, "fault"), run(program, flag)):
        assert (unnoticed.returncode, unnoticed.stdout.split()[-1]) == (0, "7")
    caught = run(program, "fault", flag)
    assert caught.returncode != 0
    assert re.search("host code touched miniOC::planted|use-after-poison", caught.stderr)


@needs_guard
@pytest.mark.parametrize("case", CASES)
def test_host_code_leaves_fields_alone(case, tmp_path):
    check_guarded(tmp_path, *CASES[case])


@needs_guard
@pytest.mark.skipif(not LAUNCHER, reason="needs MPI")
@pytest.mark.parametrize("case", ["outputs", "coefficients in 3D", "ibsr"])
def test_messages_are_staged_through_the_host(case, tmp_path):
    check_guarded(tmp_path, *CASES[case], prefix=[*LAUNCHER, 3], threads="1")


def test_every_fence_is_one_that_the_cost_tests_can_count():
    """Kokkos 3.4 tells tools of no fence, so the library fences through Context::fence() alone.

    That goes through its batch. The runtime and the triad run no solver.
    """
    raw = re.compile(r"(?<!context\.)(?<!context_\.)(?<!context_->)(?<!context\(\)\.)\bfence\(")
    sources = (ROOT / "src").rglob("*.?pp")
    fencing = {path.name for path in sources if raw.search(re.sub("//.*", "", path.read_text()))}
    assert fencing == {"context.hpp", "batch.hpp", "batch.cpp", "runtime.cpp", "triad.cpp"}
