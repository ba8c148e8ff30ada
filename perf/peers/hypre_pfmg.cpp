// Solves one scalar diffusion problem, whose solution is Example 1's state, with hypre's PFMG.
// Usage: hypre_pfmg cells=N dimension=2|3 variation=V tolerance=T relax=1|2|3 galerkin=0|1
//                   sweeps=S krylov=0|1

#include <HYPRE_struct_ls.h>

#include <cmath>

#include "example1.hpp"
#include "hypre_slab.hpp"

namespace {

using peer::Node;
using peer::Slab;

struct System {
  HYPRE_StructMatrix matrix = nullptr;
  HYPRE_StructVector load = nullptr;
  HYPRE_StructVector solution = nullptr;
};

HYPRE_StructVector make_vector(HYPRE_StructGrid grid, Slab& slab, std::vector<double> values) {
  HYPRE_StructVector vector = nullptr;
  HYPRE_StructVectorCreate(MPI_COMM_WORLD, grid, &vector);
  HYPRE_StructVectorInitialize(vector);
  HYPRE_StructVectorSetBoxValues(vector, slab.lower.data(), slab.upper.data(), values.data());
  HYPRE_StructVectorAssemble(vector);
  return vector;
}

System assemble(Slab& slab, const peer::Example1& example) {
  HYPRE_StructGrid grid = nullptr;
  HYPRE_StructGridCreate(MPI_COMM_WORLD, slab.dimension(), &grid);
  HYPRE_StructGridSetExtents(grid, slab.lower.data(), slab.upper.data());
  HYPRE_StructGridAssemble(grid);

  const int stored = 1 + slab.dimension();  // Symmetric storage keeps the centre and those below.
  HYPRE_StructStencil stencil = nullptr;
  HYPRE_StructStencilCreate(slab.dimension(), stored, &stencil);
  for (int entry = 0; entry < stored; ++entry) {
    Slab::Index offset = slab.offset(entry);
    HYPRE_StructStencilSetElement(stencil, entry, offset.data());
  }

  System system;
  HYPRE_StructMatrixCreate(MPI_COMM_WORLD, grid, stencil, &system.matrix);
  HYPRE_StructMatrixSetSymmetric(system.matrix, 1);
  HYPRE_StructMatrixInitialize(system.matrix);
  for (HYPRE_Int entry = 0; entry < stored; ++entry) {
    HYPRE_StructMatrixSetBoxValues(system.matrix, slab.lower.data(), slab.upper.data(), 1, &entry,
                                   slab.stencil_values(example, entry).data());
  }
  HYPRE_StructMatrixAssemble(system.matrix);
  system.load =
      make_vector(grid, slab, slab.sample([&](const Node& node) { return example.load(node); }));
  system.solution = make_vector(grid, slab, slab.constant(0));
  return system;
}

peer::Outcome solve(const System& system, const peer::Arguments& arguments) {
  const bool krylov = arguments.integer("krylov") != 0;
  const double tolerance = arguments.number("tolerance");
  HYPRE_StructSolver pfmg = nullptr;
  HYPRE_StructPFMGCreate(MPI_COMM_WORLD, &pfmg);
  HYPRE_StructPFMGSetRelaxType(pfmg, arguments.integer("relax"));
  HYPRE_StructPFMGSetRAPType(pfmg, arguments.integer("galerkin") != 0 ? 0 : 1);
  HYPRE_StructPFMGSetNumPreRelax(pfmg, arguments.integer("sweeps"));
  HYPRE_StructPFMGSetNumPostRelax(pfmg, arguments.integer("sweeps"));
  HYPRE_StructPFMGSetSkipRelax(pfmg, 1);
  HYPRE_StructPFMGSetZeroGuess(pfmg);
  HYPRE_StructPFMGSetLogging(pfmg, krylov ? 0 : 1);
  HYPRE_StructPFMGSetMaxIter(pfmg, krylov ? 1 : peer::Outcome::max_iterations);
  HYPRE_StructPFMGSetTol(pfmg, krylov ? 0 : tolerance);

  HYPRE_StructSolver solver = pfmg;
  if (krylov) {
    HYPRE_StructPCGCreate(MPI_COMM_WORLD, &solver);
    HYPRE_StructPCGSetTwoNorm(solver, 1);
    HYPRE_StructPCGSetTol(solver, tolerance);
    HYPRE_StructPCGSetMaxIter(solver, peer::Outcome::max_iterations);
    HYPRE_StructPCGSetPrecond(solver, HYPRE_StructPFMGSolve, HYPRE_StructPFMGSetup, pfmg);
  }
  const auto timed = [&](HYPRE_PtrToStructSolverFcn step) {
    return Slab::seconds_of([&] { step(solver, system.matrix, system.load, system.solution); });
  };
  peer::Outcome outcome;
  outcome.setup_seconds = timed(krylov ? HYPRE_StructPCGSetup : HYPRE_StructPFMGSetup);
  outcome.solve_seconds = timed(krylov ? HYPRE_StructPCGSolve : HYPRE_StructPFMGSolve);
  if (krylov) {
    HYPRE_StructPCGGetNumIterations(solver, &outcome.iterations);
    HYPRE_StructPCGGetFinalRelativeResidualNorm(solver, &outcome.residual);
  } else {
    HYPRE_StructPFMGGetNumIterations(solver, &outcome.iterations);
    HYPRE_StructPFMGGetFinalRelativeResidualNorm(solver, &outcome.residual);
  }
  return outcome;
}

}  // namespace

int main(int argc, char** argv) {
  const peer::Arguments arguments(argc, argv);
  const peer::Cube cube(arguments);
  const peer::Example1 example(cube, 1, arguments.number("variation"));
  Slab slab(cube);
  const System system = assemble(slab, example);
  const peer::Outcome outcome = solve(system, arguments);

  std::vector<double> y = slab.constant(0);
  HYPRE_StructVectorGetBoxValues(system.solution, slab.lower.data(), slab.upper.data(), y.data());
  peer::Example1::Sums sums;
  slab.for_each_node(
      [&](const Node& node, std::size_t at) { example.add_node(node, y[at], 0, sums); });
  Slab::sum(sums.state_error);
  if (slab.prints()) {
    outcome.report();
    peer::report("state_error", std::sqrt(sums.state_error));
  }
}
