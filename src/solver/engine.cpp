#include "solver/engine.hpp"

#include "comm/transport.hpp"
#include "problem/walls.hpp"
#include "runtime/available_memory.hpp"
#include "solver/defaults.hpp"
#include "solver/memory.hpp"
#include "solver/nesting/continuation.hpp"
#include "solver/nesting/nesting.hpp"
#include "solver/work_memory.hpp"

namespace minioc::detail {
namespace {

Result result_of(Progress progress, bool linear) {
  // A linear problem is one Newton step, however often its residual was renewed on the way.
  if (linear && !progress.steps.empty()) {
    progress.steps.erase(progress.steps.begin(), progress.steps.end() - 1);
    progress.steps[0].number = 1;
    progress.steps[0].cycles = progress.cycles;
  }
  Result result;
  result.status = progress.status;
  result.residual = progress.last.joint.relative();
  result.state_residual = progress.last.state.relative();
  result.adjoint_residual = progress.last.adjoint.relative();
  result.newton_steps = progress.step_count();
  result.cycles = progress.cycles;
  result.history = std::move(progress.steps);
  return result;
}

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
  loaded_ = false;
  require_memory(grid_, problem, options_, context_.world, free_memory_);
  const OpenFaces open = open_faces(grid_, problem.walls);
  if (open != open_faces_) build_hierarchy(open);

  Discretization& finest = problems_[0];
  const double data_unit = finest.data_unit;
  finest.load(grid_, problem);
  if (finest.data_unit != data_unit) solved_ = false;
  if (!requested_.precision && !suits_single_precision(finest))
    options_.precision = Precision::full;
  usual_precision_ = *options_.precision;
  if (finest.diffusion_varies) {
    require_memory(grid_, problem, options_, context_.world, free_memory_,
                   finest.diffusion_is_rough);
  }
  shape_coarse_problems(*hierarchy_, problems_);
  allocate_newton();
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

void Engine::allocate_newton() {
  operators_ready_ = false;
  context_.world.agree([&] {
    const auto choose = [&](auto& wanted, auto& other) {
      using Wanted = std::decay_t<decltype(*wanted)>;
      other.reset();
      if (!wanted) wanted = std::make_unique<Wanted>(*hierarchy_, options_);
      wanted->reserve(problems_[0]);
    };
    options_.precision == Precision::single ? choose(single_, full_) : choose(full_, single_);
  });
}

/// It stays in single precision if the user asked for that, or if double would not fit.
void Engine::change_precision(Precision precision) {
  if (requested_.precision || options_.precision == precision) return;
  if (precision == Precision::full) {
    const double more =
        bytes_to_go_double(grid_, options_, context_.world.rank(), problems_[0].diffusion_varies);
    if (!try_to_allocate(context_.world, more, [] {})) return;
  }
  options_.precision = precision;
  loaded_ = false;
  allocate_newton();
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
  if (!single_ && !full_) allocate_newton();
  if (operators_ready_) return;
  with_newton([&](auto& newton) { newton.multigrid().set_operators(problems_[0], coarsening_); });
  operators_ready_ = true;
}

Result Engine::solve(Variant variant, bool from_last, const Observer& observer) {
  // The last solution knows nothing of the way to a vanishing alpha, nor of a new contact.
  const bool has_own_way = finest().alpha_vanishes || finest().has_state_bounds;
  from_last = from_last && solved_ && finest().data_size > 0 && !has_own_way;
  solved_ = false;
  if (!from_last || !effort_.is_thorough()) {
    effort_ = Effort::at_first(*hierarchy_, options_);
    coarsen(Coarsening::by_data);
  }
  if (is_known_to_be_hard(finest())) effort_.note_trouble();
  if (effort_.has_given_up()) {
    effort_.become_thorough(*hierarchy_);
  } else if (finest().has_state_bounds && variant == Variant::given) {
    effort_.prepare_for_contact(*hierarchy_, usual_precision_);
  }

  Progress progress = attempt(variant, from_last, options_.max_steps, false, observer);
  if (effort_.has_given_up() && !progress.succeeded()) {
    effort_.become_thorough(*hierarchy_);
    coarsen(Coarsening::galerkin);
    const bool resume = !progress.steps.empty() && !has_own_way &&
                        progress.last.state.relative() < close_residual &&
                        progress.last.adjoint.relative() < close_residual;
    progress.append(attempt(variant, resume, options_.max_steps - progress.step_count(), true,
                            progress.going_on(0, observer)));
  }
  solved_ = progress.succeeded();
  Result result = result_of(std::move(progress), finest().is_linear(variant));
  result.escalated = effort_.is_thorough();
  return result;
}

void Engine::coarsen(Coarsening coarsening) {
  if (coarsening != std::exchange(coarsening_, coarsening) && problems_[0].diffusion_varies)
    operators_ready_ = false;
}

Progress Engine::attempt(Variant variant, bool from_last, int max_steps, bool is_second,
                         const Observer& observer) {
  change_precision(effort_.is_thorough() && !effort_.is_on_trial ? Precision::full
                                                                 : usual_precision_);
  prepare();
  const LevelSolver solve_level = [&](Discretization& problem, const ControlLaw& law, Pass& start,
                                      const Goal& goal, const Observer& told) {
    if (!problem.grid.active()) return Progress{};
    problem.impose_boundary();
    return with_newton(
        [&](auto& newton) { return newton.solve(problem, law, start, goal, effort_, told); });
  };
  const double tolerance = options_.to_discretization ? Options().tolerance : options_.tolerance;
  const Goal goal{tolerance, 0,           max_steps, false, joint_only_, variant == Variant::given,
                  false,     fixed_steps_};
  Continuation way(*hierarchy_, problems_, options_, variant, goal, effort_, solve_level, observer);
  const bool nested = options_.to_discretization ||
                      (options_.start == Start::nested && !(from_last && way.last_is_close()));
  Progress progress = nested ? way.solve_nested(from_last, is_second) : way.solve_finest(from_last);
  way.explain_failure(progress);
  agree_on(progress);
  return progress;
}

/// Ranks that own no node took no part, and learn the outcome from rank 0.
void Engine::agree_on(Progress& progress) {
  if (hierarchy_->grids[0].plan.partition.active_ranks() == context_.world.size()) return;
  const auto share = [&](auto* values, std::size_t count) {
    share_from_first_rank(context_.world, values, count);
  };
  int steps = progress.step_count();
  share(&effort_, 1);
  share(&progress.status, 1);
  share(&progress.last, 1);
  share(&progress.cycles, 1);
  share(&problems_[0].solved_alpha, 1);
  share(&steps, 1);
  progress.steps.resize(steps);
  share(progress.steps.data(), progress.steps.size());
}

}  // namespace minioc::detail
