// The Engine's memory and operators.

#include "comm/transport.hpp"
#include "problem/walls.hpp"
#include "runtime/available_memory.hpp"
#include "solver/defaults.hpp"
#include "solver/engine.hpp"
#include "solver/memory.hpp"
#include "solver/nesting/coarse_problems.hpp"
#include "solver/strategies.hpp"
#include "solver/work_memory.hpp"

namespace minioc::detail {
namespace {

void require_gpu_aware_mpi(const Communicator& communicator) {
  communicator.agree([] {
    if (!mpi_refuses_memory_of(ExecutionSpace::name())) return;
    throw InputError(
        "solver.device_buffers",
        "this MPI says that it is not GPU-aware: use one that is, or leave this false");
  });
}

}  // namespace

Engine::Engine(const Grid& grid, const Problem& problem, const Options& options,
               const Communicator& communicator)
    : grid_(resolve(grid, communicator.size())),
      requested_(options),
      options_(resolve(options, grid_, problem)),
      free_memory_(communicator) {
  if (options_.device_buffers && communicator.size() > 1) require_gpu_aware_mpi(communicator);
  context_.world = communicator.split(0);  // its own, so that no message meets one of the caller's
  context_.traversal = *options_.traversal;
  context_.device_buffers = options_.device_buffers;
  update(problem);
}

void Engine::update(const Problem& problem) {
  static const std::string name = "miniOC::Solver::setup";
  const Region region(name);
  options_ = resolve(requested_, grid_, problem);
  may_change_precision_ = !precision_of(requested_, problem);
  loaded_ = false;
  require_memory(grid_, problem, options_, context_.world, free_memory_);
  const OpenFaces open = open_faces(grid_, problem.walls);
  if (open != open_faces_) build_hierarchy(open);

  Discretization& finest = problems_[0];
  const double data_unit = finest.data_unit;
  finest.load(grid_, problem);
  if (finest.data_unit != data_unit) solved_ = false;
  if (!finest.has_state_bounds) finest.own_control = {};
  if (may_change_precision_ && !may_escalate(options_) && !suits_single_precision(finest))
    options_.precision = Precision::full;
  usual_precision_ = *options_.precision;
  if (finest.diffusion_varies) {
    require_memory(grid_, problem, options_, context_.world, free_memory_,
                   finest.diffusion_is_rough);
  }
  shape_coarse_problems(*hierarchy_, problems_);
  allocate_work_memory();
  loaded_ = true;
}

/// The open faces decide which nodes are unknown, on every level.
void Engine::build_hierarchy(const OpenFaces& open) {
  open_faces_.reset();
  solved_ = false;
  release_work_memory();
  problems_.clear();
  hierarchy_ = std::make_unique<Hierarchy>(context_, plan_levels(grid_, options_, open));
  context_.world.agree([&] {
    for (Subgrid& level : hierarchy_->grids) problems_.emplace_back(level);
  });
  open_faces_ = open;
}

void Engine::allocate_work_memory() {
  operators_ready_ = false;
  context_.world.agree([&] {
    const auto choose = [&](auto& wanted, auto& other) {
      using Wanted = std::decay_t<decltype(*wanted)>;
      other.reset();
      if (!wanted) wanted = std::make_unique<Wanted>(*hierarchy_, options_);
      wanted->reserve(problems_);
    };
    options_.precision == Precision::single ? choose(single_, full_) : choose(full_, single_);
    for (Discretization& problem : problems_) {
      problem.has_state_bounds ? problem.multiplier.make_varying("multiplier", problem.grid)
                               : void(problem.multiplier = {});
    }
  });
}

/// It stays in single precision if the user asked for that, or if double would not fit.
void Engine::change_precision(Precision precision) {
  if (!may_change_precision_ || options_.precision == precision) return;
  if (precision == Precision::full) {
    const double more =
        bytes_to_go_double(grid_, options_, context_.world.rank(), problems_[0].diffusion_varies);
    if (!try_to_allocate(context_.world, more, [] {})) return;
  }
  options_.precision = precision;
  loaded_ = false;
  allocate_work_memory();
  loaded_ = true;
}

Discretization& Engine::finest() {
  if (!loaded_) throw InputError("", "the last update failed: update again with valid data");
  return problems_[0];
}

void Engine::release_work_memory() {
  single_.reset();
  full_.reset();
}

void release_work_memory(Solver& solver) { solver.engine().release_work_memory(); }

void Engine::prepare() {
  if (!single_ && !full_) allocate_work_memory();
  if (operators_ready_) return;
  with_newton([&](auto& newton) { newton.multigrid().set_operators(problems_[0], coarsening_); });
  operators_ready_ = true;
}

Newton& Engine::adopt(const Strategy& strategy) {
  // An earlier strategy's Krylov vectors would lie idle.
  if (strategy.is_interior) release_work_memory();
  change_precision(strategy.precision);
  if (strategy.coarsening != std::exchange(coarsening_, strategy.coarsening) &&
      problems_[0].diffusion_varies) {
    operators_ready_ = false;
  }
  prepare();
  Newton& newton = with_newton([](Newton& either) -> Newton& { return either; });
  newton.adopt(strategy);
  return newton;
}

}  // namespace minioc::detail
