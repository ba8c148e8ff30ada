"""The Python module as pip installs it, each time into a new virtual environment.

pip fetches the build's tools, NumPy and matplotlib. With ccache it compiles little, since its flags
are those of this build.
"""

import os
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from test_package import CACHE, OBJECTIVE, ROOT, commit_all, run

pytestmark = pytest.mark.skipif(CACHE["MINIOC_BUILD_PYTHON"] != "ON",
                                reason="this build has no Python module")

SOLVE = """
import importlib.metadata, pathlib, sys, minioc
folder = pathlib.Path(minioc.__file__).parent
assert folder.is_relative_to(sys.prefix) and (folder / "_core.pyi").exists()
assert (folder / "py.typed").exists()
assert importlib.metadata.version("minioc") == minioc.__version__
result = minioc.solve(**minioc.load(sys.argv[1]))
if len(sys.argv) > 2:
    result.plot().savefig(sys.argv[2])
print(result.objective)
"""


@pytest.fixture
def source(tmp_path):
    """The files as they are now, committed or not."""
    copy = tmp_path / "source"
    for folder in ("cmake", "include", "python", "src"):
        shutil.copytree(ROOT / folder, copy / folder)
    for file in ("CMakeLists.txt", "pyproject.toml", "quickstart", "README.md", ".gitignore"):
        shutil.copy(ROOT / file, copy)
    return copy


class Environment:
    def __init__(self, folder, **variables):
        run(sys.executable, "-m", "venv", folder)
        self.folder = folder
        flags = [f"-D{name}={CACHE[name]}" for name in
                 ("MINIOC_WARNINGS_AS_ERRORS", "MINIOC_ENABLE_MPI", "MINIOC_NATIVE",
                  "CMAKE_CXX_FLAGS_RELEASE")]
        self.variables = os.environ | {"CMAKE_ARGS": shlex.join(flags), "MPLBACKEND": "Agg"}
        self.variables |= variables

    def pip(self, *arguments, cwd=None):
        return run(self.folder / "bin/pip", *arguments, cwd=cwd, env=self.variables)

    def install_without_matplotlib(self, what):
        """It is slow to install, and only a picture needs it."""
        self.pip("install", "--no-compile", "--no-deps", "numpy", what)

    def solve(self, *picture):
        return float(run(self.folder / "bin/python", "-c", SOLVE, ROOT / "inputs/sparse.yaml",
                         *picture, cwd=self.folder, env=self.variables))


def test_pip_installs_the_folder(source, tmp_path):
    environment = Environment(tmp_path / "venv")
    environment.pip("install", "--no-compile", ".", cwd=source)
    shutil.rmtree(source)
    assert environment.solve(tmp_path / "picture.png") == OBJECTIVE
    assert (tmp_path / "picture.png").exists()


def test_a_wheel_that_takes_a_sites_kokkos_installs(source, tmp_path):
    own_cache = tmp_path / "cache"
    environment = Environment(
        tmp_path / "venv", MINIOC_CACHE=str(own_cache), CXX=CACHE["CMAKE_CXX_COMPILER"],
        CMAKE_PREFIX_PATH=":".join(str(Path(CACHE[name]).parents[2])
                                   for name in ("Kokkos_DIR", "KokkosKernels_DIR")))
    environment.pip("wheel", "--no-deps", source, cwd=tmp_path)
    assert not own_cache.exists()
    shutil.rmtree(source)
    [wheel] = tmp_path.glob("minioc-*.whl")
    environment.install_without_matplotlib(wheel)
    assert environment.solve() == OBJECTIVE


def test_pip_installs_from_git(source, tmp_path):
    commit_all(source)
    environment = Environment(tmp_path / "venv")
    environment.install_without_matplotlib(f"git+{source.as_uri()}")
    assert environment.solve() == OBJECTIVE
