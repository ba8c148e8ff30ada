#include "minioc/solver/engine.hpp"

#include "minioc/solver/defaults.hpp"
#include "minioc/solver/memory.hpp"
#include "minioc/solver/nesting.hpp"

namespace minioc::detail {
namespace {

/// A grid's solution is about 3 discretisation errors from the next coarser one's. This drop thus
/// leaves an algebraic error below the discretisation error, and more would not help the next grid.
constexpr double nested_drop = 0.1;
constexpr Goal coarse_goal{0, nested_drop, 30};
constexpr Goal coarsest_goal{1e-8, 0, 100};

}  // namespace

Engine::Engine(const Grid& grid, const Problem& problem, const Options& options,
               const Communicator& communicator)
    : grid_(resolve(grid, communicator.size())),
      wishes_(options),
      options_(resolve(options, grid_, problem)) {
  require_memory(grid_, problem, options_, communicator);
  context_.world = communicator.split(0);  // its own, so that no message meets one of the caller's
  context_.fused = options_.traversal == Traversal::fused;
  context_.device_buffers = options_.device_buffers;
  hierarchy_ = std::make_unique<Hierarchy>(context_, plan_levels(grid_, options_));
  context_.world.agree([&] {
    for (Subgrid& level : hierarchy_->grids) problems_.emplace_back(level);
  });
  update(problem);
}

void Engine::update(const Problem& problem) {
  static const std::string name = "miniOC::Solver::setup";
  const Region region(name);
  options_ = resolve(wishes_, grid_, problem);
  loaded_ = operators_ready_ = false;
  problems_[0].load(grid_, problem);
  shape_coarse_problems(*hierarchy_, problems_);
  context_.world.agree([&] {
    const auto choose = [&](auto& wanted, auto& other) {
      using Wanted = std::decay_t<decltype(*wanted)>;
      other.reset();
      if (!wanted) wanted = std::make_unique<Wanted>(*hierarchy_, options_);
      if (!problems_[0].law().constant_mask()) wanted->multigrid().reserve_mask();
    };
    options_.precision == Precision::single ? choose(single_, full_) : choose(full_, single_);
  });
  loaded_ = true;
}

Discretization& Engine::finest() {
  if (!loaded_) throw InputError("", "the last update failed: update again with valid data");
  return problems_[0];
}

void Engine::prepare(Variant variant) {
  const ControlLaw law = finest().law(variant);
  if (!operators_ready_) coarsen_operators(*hierarchy_, problems_);
  with_newton([&](auto& newton) {
    if (!operators_ready_) newton.multigrid().set_operators(problems_);
    newton.multigrid().set_mask(law.constant_mask());
  });
  operators_ready_ = true;
}

Result Engine::solve(Variant variant, bool from_last, const Observer& observer) {
  from_last = from_last && solved_ && finest().data_size > 0;
  solved_ = false;
  prepare(variant);
  int starting_cycles = 0;
  if (options_.start == Start::nested || options_.to_discretization) {
    solve_coarse_levels(variant, from_last, observer);
  } else if (!from_last) {
    clear_solution(finest());
    if (options_.start == Start::unconstrained && !finest().law(variant).constant_mask()) {
      prepare(Variant::unconstrained);
      starting_cycles = solve_level(0, Variant::unconstrained, final_goal(), {}).cycles;
      prepare(variant);
    }
  }
  Result result = solve_level(0, variant, final_goal(), observer);
  result.cycles += starting_cycles;
  agree_on(result);
  solved_ = result.succeeded();
  return result;
}

/// Nested iteration. From a last solution, each level keeps what it knew beyond the next coarser
/// one, and takes only the change from there.
void Engine::solve_coarse_levels(Variant variant, bool from_last, const Observer& observer) {
  const int coarsest = hierarchy_->coarsest();
  coarsen_data(*hierarchy_, problems_);
  if (from_last) {
    for (int l = 0; l < coarsest; ++l) interpolate_solution(*hierarchy_, problems_, l, -1, true);
  } else {
    clear_solution(problems_.back());
  }
  for (int l = coarsest; l > 0; --l) {
    const Result result =
        solve_level(l, variant, l == coarsest ? coarsest_goal : coarse_goal, observer);
    if (result.status == Status::diverged) clear_solution(problems_[l]);
    interpolate_solution(*hierarchy_, problems_, l - 1, 1, from_last);
  }
}

Result Engine::solve_level(int level, Variant variant, const Goal& goal, const Observer& observer) {
  Discretization& problem = problems_[level];
  if (!problem.grid.active()) return {};
  problem.impose_boundary();
  problem.grid.exchange(problem.solution);
  return with_newton(
      [&](auto& newton) { return newton.solve(problem, problem.law(variant), goal, observer); });
}

Goal Engine::final_goal() const {
  if (!options_.to_discretization) return {options_.tolerance, 0, options_.max_steps};
  if (hierarchy_->levels() == 1) return coarsest_goal;
  return {0, nested_drop, options_.max_steps};
}

/// Ranks that own no node took no part, and learn the outcome from rank 0.
void Engine::agree_on(Result& result) {
  if (hierarchy_->grids[0].plan.partition.active_ranks() == context_.world.size()) return;
  const auto share = [&](auto* values, std::size_t count) {
    share_from_first_rank(context_.world, values, count);
  };
  share(&result.status, 1);
  share(&result.residual, 1);
  share(&result.cycles, 1);
  share(&result.newton_steps, 1);
  result.history.resize(result.newton_steps);
  share(result.history.data(), result.history.size());
}

}  // namespace minioc::detail
