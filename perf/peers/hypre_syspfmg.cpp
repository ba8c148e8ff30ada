// Solves Example 1's coupled system with hypre's SysPFMG, in the variables (y, p / sqrt(alpha)),
// in which the two couplings have the same size.
// Usage: hypre_syspfmg cells=N dimension=2|3 variation=V alpha=A tolerance=T relax=1|2
//                      sweeps=S krylov=0|1

#include <HYPRE_sstruct_ls.h>

#include <cmath>

#include "example1.hpp"
#include "hypre_slab.hpp"

namespace {

using peer::Node;
using peer::Slab;
using Fields = std::array<std::vector<double>, 2>;

constexpr int part = 0;

HYPRE_SStructGrid make_grid(Slab& slab) {
  HYPRE_SStructGrid grid = nullptr;
  std::array<HYPRE_SStructVariable, 2> kinds{HYPRE_SSTRUCT_VARIABLE_CELL,
                                             HYPRE_SSTRUCT_VARIABLE_CELL};
  HYPRE_SStructGridCreate(MPI_COMM_WORLD, slab.dimension(), 1, &grid);
  HYPRE_SStructGridSetExtents(grid, part, slab.lower.data(), slab.upper.data());
  HYPRE_SStructGridSetVariables(grid, part, 2, kinds.data());
  HYPRE_SStructGridAssemble(grid);
  return grid;
}

HYPRE_SStructMatrix make_matrix(HYPRE_SStructGrid grid, Slab& slab, const peer::Example1& example,
                                double coupling) {
  const int coupling_entry = slab.stencil_size();
  HYPRE_SStructGraph graph = nullptr;
  HYPRE_SStructGraphCreate(MPI_COMM_WORLD, grid, &graph);
  for (const int variable : {0, 1}) {
    HYPRE_SStructStencil stencil = nullptr;
    HYPRE_SStructStencilCreate(slab.dimension(), coupling_entry + 1, &stencil);
    for (int entry = 0; entry <= coupling_entry; ++entry) {
      Slab::Index offset = slab.offset(entry % coupling_entry);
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
    const double other = variable == 0 ? -coupling : coupling;
    for (HYPRE_Int entry = 0; entry <= coupling_entry; ++entry) {
      auto values =
          entry == coupling_entry ? slab.constant(other) : slab.stencil_values(example, entry);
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
  const peer::Cube cube(arguments);
  const double alpha = arguments.number("alpha");
  const double root = std::sqrt(alpha);
  const peer::Example1 example(cube, alpha, arguments.number("variation"));
  Slab slab(cube);

  Fields fields;
  fields.fill(slab.constant(0));
  HYPRE_SStructGrid grid = make_grid(slab);
  HYPRE_SStructVector solution = make_vector(grid, slab, fields);
  HYPRE_SStructVector load =
      make_vector(grid, slab,
                  {slab.sample([&](const Node& node) { return example.source(node); }),
                   slab.sample([&](const Node& node) { return example.target(node) / root; })});
  const peer::Outcome outcome =
      solve(make_matrix(grid, slab, example, 1 / root), load, solution, arguments);

  HYPRE_SStructVectorGather(solution);
  for (const int variable : {0, 1}) {
    HYPRE_SStructVectorGetBoxValues(solution, part, slab.lower.data(), slab.upper.data(), variable,
                                    fields[variable].data());
  }
  peer::Example1::Sums sums;
  slab.for_each_node([&](const Node& node, std::size_t at) {
    example.add_node(node, fields[0][at], root * fields[1][at], sums);
  });
  for (double* sum : {&sums.objective, &sums.state_error, &sums.adjoint_error}) Slab::sum(*sum);
  if (slab.prints()) {
    outcome.report();
    example.report(sums);
  }
}
