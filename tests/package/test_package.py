"""miniOC as others get it: installed, packed by CPack, or fetched into their own project."""

import os
import re
import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["MINIOC_BUILD_DIR"])
CACHE = dict(re.findall(r"^(\w+):\w+=(.*)$", (BUILD / "CMakeCache.txt").read_text(), re.MULTILINE))
CMAKE = CACHE["CMAKE_COMMAND"]
JOBS = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", os.cpu_count())
CONSUMER = ROOT / "tests/package/consumer"
# The first column of the table of headers.
DOCUMENTED = re.findall(r"^\| `([\w/]+\.hpp)` \|", (ROOT / "docs/library.md").read_text(),
                        re.MULTILINE)
# Example 2 on 256 x 256 cells, by an independent sparse-LU solver.
OBJECTIVE = pytest.approx(0.025051867105, rel=1e-8)


def run(*command, succeeds=True, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert (done.returncode == 0) == succeeds, done.stdout + done.stderr
    return done.stdout if succeeds else done.stdout + done.stderr


def commit_all(folder):
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.invalid",
           "-c", "commit.gpgsign=false"]
    run(*git, "init", "--initial-branch=main")
    run(*git, "add", ".")
    run(*git, "commit", "--message=miniOC")


def solve_with(prefix, folder):
    report = run(prefix / "bin/minioc", "solve", prefix / "share/minioc/inputs/sparse.yaml",
                 "--report", "-", cwd=folder)
    return yaml.safe_load(report)["result"]["objective"]


class Project:
    """Someone else's CMake project, configured in `folder`."""

    def __init__(self, source, folder, *settings):
        self.tree = folder / "build"
        # Paths within pytest's folder become relative, so that the next run finds these objects.
        self.environment = os.environ | {"CCACHE_BASEDIR": str(folder.parent)}
        # Kokkos's own launcher for nvcc tolerates no other.
        if shutil.which("ccache") and CACHE["MINIOC_BACKEND"] != "CUDA":
            settings += ("-DCMAKE_CXX_COMPILER_LAUNCHER=ccache",)
        run(CMAKE, "-S", source, "-B", self.tree, "-G", CACHE["CMAKE_GENERATOR"],
            f"-DCMAKE_CXX_COMPILER={CACHE['CMAKE_CXX_COMPILER']}",
            "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON", *settings)

    def build(self, target, succeeds=True):
        return run(CMAKE, "--build", self.tree, "--target", target, "--parallel", JOBS,
                   succeeds=succeeds, env=self.environment)


def check_release_example(project):
    project.build("release_1_0")
    # A site's Kokkos may ask for it, but miniOC must not.
    kokkos_flags = Path(CACHE["Kokkos_DIR"], "KokkosTargets.cmake").read_text()
    commands = (project.tree / "compile_commands.json").read_text()
    assert ("-march=native" in commands) == ("-march=native" in kokkos_flags)

    printed = run(project.tree / "release_1_0")
    first, second = map(float, re.findall(r"objective (\S+),", printed))
    assert first == OBJECTIVE
    assert second < first  # It has dropped the cost of the control's L1 norm.
    assert float(re.search(r"largest control (\S+)", printed)[1]) == 30


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """An installation that has been moved since, as a module tree may be."""
    folder = tmp_path_factory.mktemp("installed")
    run(CMAKE, "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


@pytest.fixture(scope="module")
def consumer(prefix, tmp_path_factory):
    return Project(CONSUMER, tmp_path_factory.mktemp("consumer"), f"-DCMAKE_PREFIX_PATH={prefix}",
                   f"-DHEADERS={';'.join(DOCUMENTED)}")


def test_installed_program_solves_from_another_folder(prefix, tmp_path):
    assert solve_with(prefix, tmp_path) == OBJECTIVE


def test_installed_headers_are_the_documented_ones(prefix):
    installed = [path for path in (prefix / "include").rglob("*") if path.is_file()]
    assert sorted(installed) == sorted(prefix / "include/minioc" / name for name in DOCUMENTED)


def test_each_installed_header_compiles_alone(consumer):
    consumer.build("headers_alone")
    assert len(list(consumer.tree.rglob("*.hpp.cpp.o"))) == len(DOCUMENTED)


def test_program_of_release_1_0_finds_the_installed_package(consumer):
    check_release_example(consumer)


def test_from_view_refuses_memory_that_kernels_cannot_reach(consumer):
    assert "cannot reach its memory" in consumer.build("unreachable_view", succeeds=False)


def test_installed_examples_build_as_a_project_of_their_own(prefix, tmp_path):
    project = Project(prefix / "share/minioc/examples", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
    project.build("first_solve")
    assert yaml.safe_load(run(project.tree / "first_solve"))["objective"] == OBJECTIVE


def test_program_of_release_1_0_fetches_the_source(tmp_path):
    """From a repository of the files as they are now, committed or not."""
    origin = tmp_path / "origin"
    for folder in ("cmake", "include", "src"):
        shutil.copytree(ROOT / folder, origin / folder)
    shutil.copy(ROOT / "CMakeLists.txt", origin)
    commit_all(origin)

    # The library alone must need none of the program's dependencies.
    absent = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON"
              for name in ("yaml-cpp", "muparser", "fmt", "CLI11", "PNG", "GTest")]
    found = [f"-D{name}={CACHE[name]}" for name in ("Kokkos_DIR", "KokkosKernels_DIR")]
    project = Project(CONSUMER, tmp_path, f"-DMINIOC_URL={origin.as_uri()}", *found, *absent)
    check_release_example(project)


def test_cpack_package_solves(tmp_path):
    run(CACHE["CMAKE_CPACK_COMMAND"], "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path)
    [package] = tmp_path.glob("minioc-*.tar.gz")
    with tarfile.open(package) as archive:
        archive.extractall(tmp_path / "unpacked")
    [prefix] = (tmp_path / "unpacked").iterdir()
    assert list(prefix.glob("lib*/**/miniOCConfig.cmake"))
    assert solve_with(prefix, tmp_path) == OBJECTIVE
