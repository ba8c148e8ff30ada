#include "solver/memory.hpp"

#include <cmath>

#include "multigrid/smoothers/smoother.hpp"
#include "multigrid/transfer/walk.hpp"
#include "problem/control_law.hpp"
#include "problem/validate.hpp"
#include "problem/walls.hpp"
#include "runtime/available_memory.hpp"
#include "solver/bounds/contact.hpp"
#include "solver/defaults.hpp"
#include "solver/newton/tangent.hpp"

namespace minioc::detail {
namespace {

bool has_mask(const Problem& problem) {
  if (!problem.lower.is_constant() || !problem.upper.is_constant()) return true;
  const ControlLaw law{1, problem.beta, Coefficient(problem.lower.constant()),
                       Coefficient(problem.upper.constant())};
  return !law.constant_mask();
}

int bytes_of_real(const Options& options) {
  return options.precision == Precision::single ? sizeof(float) : sizeof(double);
}

double nodes_of_all_levels(const Grid& grid, const Options& options, int rank) {
  double nodes = 0;
  for (const LevelPlan& level : plan_levels(grid, options))
    nodes += Layout::size(level.stored(rank), 1);
  return nodes;
}

std::string in_gibibytes(double bytes) {
  return to_text(std::ceil(bytes / (1 << 30) * 100) / 100) + " GiB";
}

}  // namespace

double bytes_needed(const Grid& grid, const Problem& problem, const Options& options, int rank,
                    bool rough) {
  const auto varying = [](std::initializer_list<const Data*> fields) {
    return static_cast<int>(std::count_if(fields.begin(), fields.end(),
                                          [](const Data* data) { return !data->is_constant(); }));
  };
  const auto one_if = [](bool holds) { return holds ? 1 : 0; };
  const Reaction& d = problem.reaction;
  const WallTerms walls = terms_of_walls(grid, problem.walls);
  const bool nonlinear = has_nonlinear_reaction(problem) || walls.is_nonlinear;
  const bool modelled = nonlinear || has_state_bounds(problem);
  const bool reaction_varies = walls.transfer || !d.linear.is_constant();
  const int data =
      varying({&problem.target, &problem.lower, &problem.upper, &problem.boundary, &problem.weight,
               &problem.state_lower, &problem.state_upper, &problem.source, &d.linear, &d.quadratic,
               &d.cubic, &d.quartic, &d.exponential});
  const int model = Tangent::fields * one_if(nonlinear) +
                    (ContactMemory::fields + 1) * one_if(has_state_bounds(problem));
  const int couplings = one_if(walls.control || has_mask(problem)) +
                        one_if(modelled || walls.weight || !problem.weight.is_constant()) +
                        one_if(nonlinear || reaction_varies);
  const Damping::Rule rule = options.damping.rule;
  const bool lean = options.smoother == Smoother::red_black && options.pre > 0 &&
                    options.post > 0 && options.coarsening == 2 &&
                    (rule == Damping::Rule::optimal || rule == Damping::Rule::automatic);
  const int dimension = grid.dimension();
  const int edges = varying({&problem.diffusion}) * dimension;
  const int box = dimension == 2 ? 9 : 27;
  const int real = bytes_of_real(options);

  double bytes = options.traversal == Traversal::teams ? 2 * Batch::list_bytes : 0;
  bool finest = true;
  for (const LevelPlan& level : plan_levels(grid, options, open_faces(grid, problem.walls))) {
    const int scratch = lean && (finest || !rough) ? 0 : 2;
    // The finest edges are kept in double too. A Galerkin product comes with its node's volume.
    const int stencil = finest ? edges * one_if(real < 8) : rough ? box : edges;
    const TapWalk walk{as_offset(level.ratio), Numbering(level.stored(rank))};
    const double coarsening = level.ratio[0] * level.ratio[1] * level.ratio[2];
    const double transfer = rough ? count_corners(walk.ratio) + walk.count() / coarsening : 0;
    const int doubles = 2 + data + model + (finest ? edges : 0);
    const double reals =
        4 + scratch + couplings + stencil + transfer + traits_of_smoother(options).storage;
    bytes += Layout::size(level.mesh.padded(level.stored(rank), level.padding()), 1) *
             (8.0 * doubles + real * reals);
    finest = false;
  }
  return bytes;
}

double bytes_of_krylov_step(const Grid& grid, const Options& options, int rank) {
  constexpr int two_pairs = 4;
  return options.krylov == Krylov::none
             ? 0
             : two_pairs * bytes_of_real(options) * nodes_of_all_levels(grid, options, rank);
}

double bytes_to_go_double(const Grid& grid, const Options& options, int rank,
                          bool diffusion_varies) {
  constexpr int three_pairs_and_three_couplings = 9;
  const int stencils_and_transfers = !diffusion_varies ? 0 : grid.dimension() == 2 ? 14 : 26;
  return (three_pairs_and_three_couplings + stencils_and_transfers +
          traits_of_smoother(options).storage) *
         (sizeof(double) - sizeof(float)) * nodes_of_all_levels(grid, options, rank);
}

void require_memory(const Grid& grid, const Problem& problem, const Options& options,
                    const Communicator& communicator, const MemoryGauge& gauge, bool rough) {
  const int rank = communicator.rank();
  const MemoryDemand demand = gauge.fullest(bytes_needed(grid, problem, options, rank, rough) +
                                            bytes_of_krylov_step(grid, options, rank));
  communicator.agree([&] {
    if (demand.share() <= 1) return;
    throw ResourceError("the grid needs " + in_gibibytes(demand.needed) + " of memory " +
                        demand.where + ", but " + in_gibibytes(demand.available) +
                        " are available; use fewer cells or more machines");
  });
}

}  // namespace minioc::detail
