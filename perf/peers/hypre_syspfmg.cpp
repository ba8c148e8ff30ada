// Solves Example 1's coupled system with hypre's SysPFMG, in the variables (y, p / sqrt(alpha)),
// in which the two couplings have the same size.
// Usage: hypre_syspfmg cells=N alpha=A tolerance=T relax=1|2 sweeps=S krylov=0|1

#include <HYPRE_sstruct_ls.h>

#include <cmath>

#include "example1.hpp"
#include "hypre_slab.hpp"

namespace {

using peer::Slab;
using Fields = std::array<std::vector<double>, 2>;

constexpr int part = 0;
constexpr int coupling_entry = Slab::offsets.size();

HYPRE_SStructGrid make_grid(Slab& slab) {
  HYPRE_SStructGrid grid = nullptr;
  std::array<HYPRE_SStructVariable, 2> kinds{HYPRE_SSTRUCT_VARIABLE_CELL,
                                             HYPRE_SSTRUCT_VARIABLE_CELL};
  HYPRE_SStructGridCreate(MPI_COMM_WORLD, 2, 1, &grid);
  HYPRE_SStructGridSetExtents(grid, part, slab.lower.data(), slab.upper.data());
  HYPRE_SStructGridSetVariables(grid, part, 2, kinds.data());
  HYPRE_SStructGridAssemble(grid);
  return grid;
}

HYPRE_SStructMatrix make_matrix(HYPRE_SStructGrid grid, Slab& slab, double coupling) {
  HYPRE_SStructGraph graph = nullptr;
  HYPRE_SStructGraphCreate(MPI_COMM_WORLD, grid, &graph);
  for (const int variable : {0, 1}) {
    HYPRE_SStructStencil stencil = nullptr;
    HYPRE_SStructStencilCreate(2, coupling_entry + 1, &stencil);
    for (int entry = 0; entry <= coupling_entry; ++entry) {
      Slab::Index offset = Slab::offsets[entry % coupling_entry];
      HYPRE_SStructStencilSetEntry(stencil, entry, offset.data(),
                                   entry == coupling_entry ? 1 - variable : variable);
    }
    HYPRE_SStructGraphSetStencil(graph, part, variable, stencil);
  }
  HYPRE_SStructGraphAssemble(graph);

  HYPRE_SStructMatrix matrix = nullptr;
  HYPRE_SStructMatrixCreate(MPI_COMM_WORLD, graph, &matrix);
  HYPRE_SStructMatrixInitialize(matrix);
  for (const int variable : {0, 1}) {
    const auto other = [&](int, int) { return variable == 0 ? -coupling : coupling; };
    for (HYPRE_Int entry = 0; entry <= coupling_entry; ++entry) {
      auto values = entry == coupling_entry ? slab.sample(other) : slab.laplacian(entry);
      HYPRE_SStructMatrixSetBoxValues(matrix, part, slab.lower.data(), slab.upper.data(), variable,
                                      1, &entry, values.data());
    }
  }
  HYPRE_SStructMatrixAssemble(matrix);
  return matrix;
}

HYPRE_SStructVector make_vector(HYPRE_SStructGrid grid, Slab& slab, Fields fields) {
  HYPRE_SStructVector vector = nullptr;
  HYPRE_SStructVectorCreate(MPI_COMM_WORLD, grid, &vector);
  HYPRE_SStructVectorInitialize(vector);
  for (const int variable : {0, 1}) {
    HYPRE_SStructVectorSetBoxValues(vector, part, slab.lower.data(), slab.upper.data(), variable,
                                    fields[variable].data());
  }
  HYPRE_SStructVectorAssemble(vector);
  return vector;
}

peer::Outcome solve(HYPRE_SStructMatrix matrix, HYPRE_SStructVector load,
                    HYPRE_SStructVector solution, const peer::Arguments& arguments) {
  const bool krylov = arguments.integer("krylov") != 0;
  const double tolerance = arguments.number("tolerance");
  HYPRE_SStructSolver multigrid = nullptr;
  HYPRE_SStructSysPFMGCreate(MPI_COMM_WORLD, &multigrid);
  HYPRE_SStructSysPFMGSetRelaxType(multigrid, arguments.integer("relax"));
  HYPRE_SStructSysPFMGSetNumPreRelax(multigrid, arguments.integer("sweeps"));
  HYPRE_SStructSysPFMGSetNumPostRelax(multigrid, arguments.integer("sweeps"));
  HYPRE_SStructSysPFMGSetSkipRelax(multigrid, 1);
  HYPRE_SStructSysPFMGSetZeroGuess(multigrid);
  HYPRE_SStructSysPFMGSetLogging(multigrid, krylov ? 0 : 1);
  HYPRE_SStructSysPFMGSetMaxIter(multigrid, krylov ? 1 : peer::Outcome::max_iterations);
  HYPRE_SStructSysPFMGSetTol(multigrid, krylov ? 0 : tolerance);

  HYPRE_SStructSolver solver = multigrid;
  if (krylov) {
    HYPRE_SStructBiCGSTABCreate(MPI_COMM_WORLD, &solver);
    HYPRE_SStructBiCGSTABSetTol(solver, tolerance);
    // A step takes two cycles.
    HYPRE_SStructBiCGSTABSetMaxIter(solver, peer::Outcome::max_iterations / 2);
    HYPRE_SStructBiCGSTABSetPrecond(solver, HYPRE_SStructSysPFMGSolve, HYPRE_SStructSysPFMGSetup,
                                    multigrid);
  }
  const auto timed = [&](HYPRE_PtrToSStructSolverFcn step) {
    return Slab::seconds_of([&] { step(solver, matrix, load, solution); });
  };
  peer::Outcome outcome;
  outcome.setup_seconds = timed(krylov ? HYPRE_SStructBiCGSTABSetup : HYPRE_SStructSysPFMGSetup);
  outcome.solve_seconds = timed(krylov ? HYPRE_SStructBiCGSTABSolve : HYPRE_SStructSysPFMGSolve);
  if (krylov) {
    HYPRE_SStructBiCGSTABGetNumIterations(solver, &outcome.iterations);
    HYPRE_SStructBiCGSTABGetFinalRelativeResidualNorm(solver, &outcome.residual);
  } else {
    HYPRE_SStructSysPFMGGetNumIterations(solver, &outcome.iterations);
    HYPRE_SStructSysPFMGGetFinalRelativeResidualNorm(solver, &outcome.residual);
  }
  return outcome;
}

}  // namespace

int main(int argc, char** argv) {
  const peer::Arguments arguments(argc, argv);
  const int cells = arguments.integer("cells");
  const double alpha = arguments.number("alpha");
  const double root = std::sqrt(alpha);
  Slab slab(cells);
  const peer::Example1 example(cells, alpha);

  Fields fields;
  fields.fill(slab.sample([](int, int) { return 0.0; }));
  HYPRE_SStructGrid grid = make_grid(slab);
  HYPRE_SStructVector solution = make_vector(grid, slab, fields);
  HYPRE_SStructVector load =
      make_vector(grid, slab,
                  {slab.sample([&](int i, int j) { return example.source(i, j); }),
                   slab.sample([&](int i, int j) { return example.target(i, j) / root; })});
  const peer::Outcome outcome = solve(make_matrix(grid, slab, 1 / root), load, solution, arguments);

  HYPRE_SStructVectorGather(solution);
  for (const int variable : {0, 1}) {
    HYPRE_SStructVectorGetBoxValues(solution, part, slab.lower.data(), slab.upper.data(), variable,
                                    fields[variable].data());
  }
  peer::Example1::Sums sums;
  slab.for_each_node([&](int i, int j, std::size_t at) {
    example.add_node(i, j, fields[0][at], root * fields[1][at], sums);
  });
  for (double* sum : {&sums.objective, &sums.state_error, &sums.adjoint_error}) Slab::sum(*sum);
  if (slab.prints()) {
    outcome.report();
    example.report(sums);
  }
}
