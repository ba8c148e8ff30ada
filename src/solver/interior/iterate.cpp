#include "solver/interior/iterate.hpp"

#include "kernel/fill.hpp"
#include "kernel/largest.hpp"
#include "solver/interior/iterate_stages.hpp"
#include "solver/newton/newton_stages.hpp"
#include "solver/verdict/verdict.hpp"

namespace minioc::detail {
namespace {

/// An error of the adjoint matters so much less than one of the state, each against its own size.
constexpr double adjoint_leeway = 30;
/// The cap on b over that on a, which keeps a finite where alpha vanishes.
constexpr double ratio_of_caps = 100;

/// The largest of some components, each times `sign`.
struct LargestComponent {
  Field<double> field;
  double sign = 1;

  KOKKOS_INLINE_FUNCTION double operator()(Node n) const {
    return greater(sign * field(n, 0), sign * field(n, field.components() - 1));
  }
};

struct Excess {
  BoundedState state;

  KOKKOS_INLINE_FUNCTION double operator()(Node n) const {
    const double y = state.value(n);
    return magnitude(y - clamped(y, state.barrier.limit(n, 0), state.barrier.limit(n, 1)));
  }
};

template <class Reference>
using Kind = std::decay_t<Reference>;

}  // namespace

Iterate::Iterate(Discretization& problem, const Diffusion<double>& diffusion)
    : problem_(problem), diffusion_(diffusion) {
  Subgrid& grid = problem.grid;
  const ControlLaw law = problem.solved_law();
  const int parts = problem.beta > 0 ? 2 : 1;
  grid.communicator.agree([&] {
    solution_ = {"iterate", grid, 2};
    controls_ = {"parts of the control", grid, parts};
    if (problem.has_nonlinear_reaction) anchor_.make_varying("anchor", grid);
    for (int count = 0; count <= parts; ++count)
      pairs_.emplace_back("slacks and multipliers", grid, Barrier::components);
  });
  state_ = {{problem.state_lower, problem.state_upper, -HUGE_VAL, HUGE_VAL, pairs_.back()},
            solution_.slice(0)};
  Pass pass(grid, Operation::nest);
  pass.add(Copy<double>{problem.solution.slice(0), state_.value});
  if (anchor_.varies()) pass.add(Copy<double>{state_.value, anchor_.field()});
  pass.add(TakeMultiplier{problem.multiplier.field(), pairs_.back().slice(Barrier::multiplier, 2)});
  for (int c = 0; c < parts; ++c) {
    const Barrier barrier{problem.lower, problem.upper, parts == 2 && c == 0 ? 0 : -HUGE_VAL,
                          c == 1 ? 0 : HUGE_VAL, pairs_[c]};
    parts_.push_back({barrier, controls_.slice(c), solution_.slice(1),
                      Coefficient(problem.volume_alpha),
                      Coefficient(c == 0 ? problem.beta : -problem.beta)});
    pass.add(TakeControl{law, problem.solution.slice(1), parts_.back()});
  }
  pass.run();
  problem.impose_boundary(solution_);
  walls_ = {problem, solution_.slice(1)};
}

void Iterate::centre(const Sizes& sizes, double product) {
  Pass pass(problem_.grid, Operation::nest);
  for (const ControlPart& part : parts_)
    pass.add(Centre<ControlPart>{part, sizes.control / sizes.adjoint, product});
  pass.add(Centre<BoundedState>{state_, sizes.state / sizes.multiplier, product});
  pass.run();
  walls_.centre(sizes, product);
}

Standing Iterate::standing(const Field<double>& scratch) const {
  Subgrid& grid = problem_.grid;
  const Volumes<double> volumes(grid.plan.mesh);
  Pass pass(grid, Operation::statistics);
  add_plain_residuals(pass, {1, 1}, scratch);
  pass.run();
  Standing now{};
  const double of_walls = walls_.add_standing(scratch.slice(0), now);

  std::vector<Sums<4>> of_variables;
  for_each_variable([&](const auto& variable) {
    of_variables.push_back(pass.sum(SumBarrier<Kind<decltype(variable)>>{variable, volumes}));
  });
  const auto [tracking, imbalance, adjoints, controls, r_f, of_f, r_g, of_g] = pass.run(SumIterate{
      SystemData::given(problem_), solution_, controls_, state_.barrier.pairs, scratch, volumes});

  now.objective += tracking;
  now.imbalance = std::abs(imbalance);
  now.residual = std::sqrt(std::max(share_of(of_f + of_walls, r_f), share_of(of_g, r_g)));
  now.violation = largest(grid, Excess{state_});
  for (const Sums<4>& sums : of_variables) {
    const auto [bounds, complementarity, infeasibility, cost] = sums.values();
    now.bounds += bounds;
    now.complementarity += complementarity;
    now.infeasibility += infeasibility;
    now.objective += cost;
  }
  const auto nodes = static_cast<double>(grid.unknowns.count());
  now.sizes = {largest(grid, LargestComponent{state_.value}) +
                   largest(grid, LargestComponent{state_.value, -1}),
               std::sqrt(adjoints / nodes), std::sqrt(controls / nodes),
               largest(grid, LargestComponent{state_.barrier.pairs.slice(Barrier::multiplier, 2)})};
  return now;
}

void Iterate::follow_reaction() {
  follows_reaction_ = true;
  if (!anchor_.varies()) return;
  Pass(problem_.grid, Operation::linearize).add(Copy<double>{state_.value, anchor_.field()}).run();
}

void Iterate::regularize(const Sizes& sizes, double firmness) {
  adjoint_unit_ = power_of_two_near(adjoint_leeway * sizes.adjoint / sizes.state);
  state_.barrier.softness =
      sizes.state / (firmness * std::max(sizes.multiplier, problem_.unit * sizes.adjoint));
  const double inertia = ratio_of_caps / firmness;
  for (ControlPart& part : parts_) part.inertia = inertia * sizes.adjoint / sizes.control;
  walls_.regularize(sizes, inertia);
}

void Iterate::write_coefficients(Level<double>& system) const {
  Subgrid& grid = problem_.grid;
  if (problem_.has_nonlinear_reaction || problem_.linear_reaction().varies()) {
    system.reaction.make_varying("coefficient of the Jacobian", grid);
  } else {
    system.reaction.make_constant(scale().y * problem_.reaction.constant());
  }
  Pass pass(grid, Operation::linearize);
  pass.add(PlainCoefficients{SystemData::given(problem_),
                             {TamedReaction::within_bounds(problem_), anchor_},
                             solution_,
                             scale(),
                             system.actuation.field(),
                             system.observation.field(),
                             system.reaction,
                             follows_reaction_ ? 1.0 : 0.0});
  for (const ControlPart& part : parts_) {
    pass.add(AddResponse<ControlPart>{
        part, {}, true, scale().y * adjoint_unit_, system.actuation.field()});
  }
  pass.add(AddResponse<BoundedState>{state_, {}, true, scale().p, system.observation.field()});
  pass.run();
  walls_.add_response({}, true, scale().y * adjoint_unit_, system.actuation.field());
}

void Iterate::add_plain_residuals(Pass& pass, Pair<double> factor, const Field<double>& to) const {
  diffusion_.visit([&](const auto& stencil) {
    pass.add(
        PlainResiduals<Kind<decltype(stencil)>>{stencil,
                                                problem_.unit,
                                                SystemData::given(problem_),
                                                {TamedReaction::within_bounds(problem_), anchor_},
                                                solution_,
                                                factor,
                                                to});
  });
}

void Iterate::write_rhs(const Level<double>& system, Aim aim) const {
  Pass pass(problem_.grid, Operation::residual);
  add_plain_residuals(pass, scale(), system.rhs());
  for_each_variable([&](const auto& variable) {
    using Variable = Kind<decltype(variable)>;
    pass.add(AddResponse<Variable>{variable, aim, false,
                                   Variable::equation == 0 ? scale().y : scale().p,
                                   system.rhs().slice(Variable::equation)});
  });
  pass.run();
  walls_.add_response(aim, false, scale().y, system.rhs().slice(0));
}

Outlook Iterate::measure(const Field<double>& felt_step, Aim aim,
                         const Field<double>& scratch) const {
  Subgrid& grid = problem_.grid;
  const Field<double> steepest = scratch.slice(0);
  Pass pass(grid, Operation::line_search);
  pass.add(Fill<double>{steepest});
  std::vector<Sums<2>> changes;
  for_each_variable([&](const auto& variable) {
    changes.push_back(
        pass.sum(MeasureStep<Kind<decltype(variable)>>{variable,
                                                       {felt_step, {1, adjoint_unit_}, aim},
                                                       Volumes<double>(grid.plan.mesh),
                                                       steepest}));
  });
  pass.run();
  Outlook outlook{};
  walls_.measure({felt_step, {1, adjoint_unit_}, aim}, steepest, outlook);
  outlook.longest = 1 / largest(grid, LargestComponent{steepest});
  for (const Sums<2>& change : changes) {
    outlook.slope += change.values()[0];
    outlook.curvature += change.values()[1];
  }
  return outlook;
}

void Iterate::advance(const Field<double>& step, const Field<double>& felt_step, Aim aim,
                      double length) {
  walls_.advance({felt_step, {1, adjoint_unit_}, aim}, length);
  Pass pass(problem_.grid, Operation::residual);
  for_each_variable([&](const auto& variable) {
    pass.add(
        TakeStep<Kind<decltype(variable)>>{variable, {felt_step, {1, adjoint_unit_}, aim}, length});
  });
  pass.run(Update<double>{step, solution_, {length, length * adjoint_unit_}});
  if (follows_reaction_) follow_reaction();
}

void Iterate::publish(const Sizes& sizes, Rounding rounding) const {
  Subgrid& grid = problem_.grid;
  problem_.adjoint_base = {};
  grid.communicator.agree([&] { problem_.own_control.make_varying("control", grid); });
  const bool is_full = rounding == Rounding::full;
  walls_.publish(sizes, is_full ? HUGE_VAL : acceptable_residual / 4);
  const double most_move = is_full ? HUGE_VAL : acceptable_residual / 4 * sizes.control;
  const double ratio = sizes.state / sizes.multiplier / (is_full ? 1 : acceptable_error);
  const double inertia = sizes.adjoint / sizes.control;
  const ControlLaw law(problem_.volume_alpha + inertia, problem_.beta, problem_.lower,
                       problem_.upper);
  Pass(grid, Operation::nest, grid.nodes)
      .add(PublishControl{law, inertia, most_move, solution_.slice(1), controls_,
                          problem_.own_control.field()})
      .run();
  Pass(grid, Operation::nest)
      .add(Copy<double>{solution_, problem_.solution})
      .add(PublishMultiplier{state_.barrier.pairs, ratio, problem_.multiplier.field()})
      .run();
}

}  // namespace minioc::detail
