#include "solver/newton/tangent.hpp"

namespace minioc::detail {
namespace {

/// Where only the reaction fixes the state's level, the first tangent is at least this steep, in
/// units of the least stiffness: at a start from 0, y^3 has none.
constexpr double least_first_slope = 1e-3;

struct SetTangent {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Tangent::set";
  TamedReaction nonlinear;
  SystemData given;
  Field<double> solution;
  Coefficient<double> adjoint_base;
  Field<double> source, reaction, weight, target;
  double least_slope;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const auto y = solution(n, 0);
    const auto d = nonlinear.at(n, y);
    const auto linear = given.reaction(n);
    const auto least = y == 0 ? broadcast<W>(least_slope) : Pack<double, W>{};
    const auto slope = magnitude(linear + d.slope) < least ? least - linear : d.slope;
    source.set(n, 0, given.source(n) + (slope * y - d.value));
    reaction.set(n, 0, linear + slope);

    const auto observed = given.observed(n);
    const auto w = observed.weight;
    const auto p = adjoint_base(n) + solution(n, 1);
    const auto curved = greater(w + d.curvature * p, least_share_of_weight * w);
    weight.set(n, 0, curved);
    target.set(n, 0, w > 0 ? y + w / curved * (observed.target - y) : y);
  }

  void declare(Access& access) const {
    nonlinear.declare(access.reads(solution).reads(adjoint_base).flops(15));
    given.declare(access);
    access.writes(source).writes(reaction).writes(weight).writes(target);
  }
};

struct TangentError {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Tangent::error";
  static constexpr bool runs_seldom = true;
  TamedReaction nonlinear;
  SystemData given;
  SystemData model;
  Field<double> state;

  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<double, W, 1> operator()(Nodes<W> n) const {
    const auto y = state(n);
    const auto tangent =
        (model.reaction(n) - given.reaction(n)) * y - (model.source(n) - given.source(n));
    return {{squared(nonlinear.at(n, y).value - tangent)}};
  }

  void declare(Access& access) const {
    nonlinear.declare(access.reads(state).flops(7));
    for (const SystemData* data : {&given, &model})
      access.reads(data->source.volume()).reads(data->reaction.volume());
  }
};

}  // namespace

void Tangent::reserve(const Discretization& problem, LinearData& memory) {
  if (!problem.has_nonlinear_reaction) {
    memory = {};
    return;
  }
  for (auto* field : {&memory.source, &memory.reaction, &memory.weight, &memory.target})
    field->make_varying("tangent", problem.grid);
}

Tangent::Tangent(const Subproblem& task, const LinearData& memory, Pass& start)
    : task_(task),
      reaction_(task.is_pulled ? TamedReaction::within_bounds(task.problem)
                               : TamedReaction{task.problem.nonlinear_reaction()}),
      data_{WithWalls(memory.source), WithWalls(memory.reaction), memory.weight, memory.target,
            task.data.walls},
      is_true_(!contains(task.problem.grid.unknowns, task.problem.grid.nodes)) {
  data_.walls.has_weight = false;  // It is in the tangent's own.
  add_stage(start, is_true_ ? 0 : least_first_slope * task.problem.least_stiffness);
  start.run();
}

Subproblem Tangent::linear_problem() const {
  Subproblem linear = task_;
  linear.data = data_;
  return linear;
}

void Tangent::add_renewal(Pass& pass) {
  add_stage(pass, 0);
  is_true_ = true;
}

double Tangent::error() const {
  Pass pass(task_.problem.grid, Operation::line_search);
  return std::sqrt(
      pass.run(TangentError{reaction_, task_.data, data_, task_.solution.slice(0)})[0]);
}

void Tangent::add_stage(Pass& pass, double least_slope) const {
  pass.add(SetTangent{reaction_, task_.data, task_.solution, task_.law.base,
                      data_.source.volume().field(), data_.reaction.volume().field(),
                      data_.weight.field(), data_.target.field(), least_slope});
}

}  // namespace minioc::detail
