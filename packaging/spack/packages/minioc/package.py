"""Spack's recipe for miniOC. docs/building.md shows how to use it."""
# Spack's directives reach a class's body by magic, and carry no annotations.
# flake8: noqa: F403, F405
# mypy: ignore-errors

from pathlib import Path

from spack.package import *

try:  # From Spack 1.0 on, the build systems live in a repository.
    from spack_repo.builtin.build_systems.cmake import CMakePackage
    from spack_repo.builtin.build_systems.cuda import CudaPackage
    from spack_repo.builtin.build_systems.rocm import ROCmPackage
except ImportError:
    pass


class Minioc(CMakePackage, CudaPackage, ROCmPackage):
    """Elliptic optimal control by semismooth Newton and multigrid: a Kokkos mini-app."""

    # The clone that holds this recipe.
    git = Path(__file__).resolve().parents[4].as_uri()

    version("main", branch="main")

    variant("mpi", default=True, description="Run on several ranks")
    variant("python", default=False, description="Build the Python module")

    conflicts("+cuda", when="+rocm")
    conflicts("cuda_arch=none", when="+cuda", msg="name the GPU, as in cuda_arch=90")
    conflicts("amdgpu_target=none", when="+rocm", msg="name the GPU, as in amdgpu_target=gfx90a")

    depends_on("cxx", type="build")
    depends_on("cmake@3.22:", type="build")
    depends_on("kokkos@3.4: +serial")
    depends_on("kokkos-kernels@3.4:")
    depends_on("kokkos +openmp ~cuda ~rocm", when="~cuda ~rocm")
    # Earlier versions have a race in their reductions on a GPU.
    depends_on("kokkos@4.2.01: +cuda +wrapper", when="+cuda")
    depends_on("kokkos@4.2: +rocm", when="+rocm")
    for arch in CudaPackage.cuda_arch_values:
        for library in ("kokkos", "kokkos-kernels"):
            depends_on(f"{library} +cuda cuda_arch={arch}", when=f"+cuda cuda_arch={arch}")
    for arch in ROCmPackage.amdgpu_targets:
        depends_on(f"kokkos +rocm amdgpu_target={arch}", when=f"+rocm amdgpu_target={arch}")
    depends_on("mpi", when="+mpi")
    # The oldest that have been tried. Spack's older muParser may come without a CMake package.
    for library in ("yaml-cpp@0.7:", "muparser@2.3.3:", "fmt@9:", "cli11@2.1:", "libpng"):
        depends_on(library)

    with when("+python"):
        extends("python")
        depends_on("python@3.9:", type=("build", "link", "run"))
        depends_on("kokkos +pic")
        depends_on("py-pybind11@2.10:", type=("build", "link"))
        depends_on("py-numpy@1.21:", type="run")
        depends_on("py-matplotlib@3.5:", type="run")
        depends_on("py-mpi4py@3.1:", type="run", when="+mpi")

    def cmake_args(self) -> list:
        arguments = [self.define_from_variant("MINIOC_ENABLE_MPI", "mpi"),
                     self.define_from_variant("MINIOC_BUILD_PYTHON", "python"),
                     self.define("MINIOC_BUILD_TESTS", False),
                     self.define("MINIOC_CCACHE", False)]
        if self.spec.satisfies("+cuda"):
            wrapper = self.spec["kokkos-nvcc-wrapper"].prefix.bin.nvcc_wrapper
            arguments.append(self.define("CMAKE_CXX_COMPILER", wrapper))
        if self.spec.satisfies("+rocm"):
            arguments.append(self.define("CMAKE_CXX_COMPILER", self.spec["hip"].hipcc))
        if self.spec.satisfies("+python"):
            arguments += [self.define("Python_EXECUTABLE", self.spec["python"].command.path),
                          self.define("MINIOC_INSTALL_PYTHONDIR", python_platlib)]
        return arguments
