#include "solver/local_model.hpp"

#include "solver/contact.hpp"

namespace minioc::detail {
namespace {

/// The reaction's curvature may take no more than the rest of the weight, which keeps the model
/// convex.
constexpr double least_share_of_weight = 0.1;
/// Where only the reaction fixes the state's level, the first tangent is at least this steep, in
/// units of the least stiffness: at the start y^3 has none.
constexpr double least_first_slope = 1e-3;

struct SetTangent {
  using Scalar = double;
  static constexpr const char* label = "miniOC::LocalModel::tangent";
  NonlinearReaction nonlinear;
  SystemData given;
  Field<double> solution;
  Field<double> source, reaction, weight, target;
  double least_slope;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const auto y = solution(n, 0);
    const auto d = nonlinear.at(n, y);
    const auto linear = given.reaction(n);
    const auto slope = magnitude(linear + d.slope) < least_slope ? least_slope - linear : d.slope;
    source.set(n, 0, given.source(n) + (slope * y - d.value));
    reaction.set(n, 0, linear + slope);

    const auto w = given.weight(n);
    const auto curved = greater(w + d.curvature * solution(n, 1), least_share_of_weight * w);
    weight.set(n, 0, curved);
    target.set(n, 0, w > 0 ? y + w / curved * (given.target(n) - y) : y);
  }

  void declare(Access& access) const {
    nonlinear.declare(access.reads(solution).flops(14));
    access.reads(given.source).reads(given.reaction).reads(given.weight).reads(given.target);
    access.writes(source).writes(reaction).writes(weight).writes(target);
  }
};

struct TangentError {
  using Scalar = double;
  static constexpr const char* label = "miniOC::LocalModel::error";
  NonlinearReaction nonlinear;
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
    access.reads(given.source).reads(given.reaction).reads(model.source).reads(model.reaction);
  }
};

}  // namespace

SystemData SystemData::given(const Discretization& problem) {
  // With no weight anywhere, the target may be NaN.
  return {problem.source, problem.reaction, problem.weight,
          problem.mean_weight > 0 ? Coefficient<double>(problem.target) : Coefficient<double>(0)};
}

void LocalModel::reserve(Discretization& problem) {
  const auto keep = [&](bool needed, OwnedCoefficient<double>& field) {
    needed ? field.make_varying("local model", problem.grid) : field.make_constant(0);
    field.release_unused_memory();
  };
  keep(problem.has_nonlinear_reaction, problem.model.source);
  keep(problem.has_nonlinear_reaction, problem.model.reaction);
  keep(problem.needs_model(), problem.model.weight);
  keep(problem.needs_model(), problem.model.target);
  if (problem.has_state_bounds != problem.contact.allocated()) {
    problem.contact = problem.has_state_bounds
                          ? OwnedField<double>("multiplier", problem.grid, contact_components)
                          : OwnedField<double>();
  }
}

LocalModel::LocalModel(Discretization& problem, const ControlLaw& law,
                       const Diffusion<double>* diffusion, bool way_point, Pass& start)
    : problem_(problem),
      law_(law),
      diffusion_(diffusion),
      penalty_(problem.grid.plan.mesh, way_point) {
  if (problem.has_nonlinear_reaction) {
    is_true_ = !contains(problem.grid.unknowns, problem.grid.nodes);
    add_tangent(start, is_true_ ? 0 : least_first_slope * problem.least_stiffness);
  }
  if (diffusion_ != nullptr) hold_state(start, false);
  start.run();
}

SystemData LocalModel::without_bounds() const {
  const LinearData& model = problem_.model;
  return problem_.has_nonlinear_reaction
             ? SystemData{model.source, model.reaction, model.weight, model.target}
             : SystemData::given(problem_);
}

SystemData LocalModel::data() const {
  const SystemData base = without_bounds();
  return {base.source, base.reaction, problem_.model.weight, problem_.model.target};
}

double LocalModel::reaction_error() const {
  if (!problem_.has_nonlinear_reaction) return 0;
  Pass pass(problem_.grid, Operation::line_search);
  return std::sqrt(pass.run(TangentError{problem_.nonlinear_reaction(), SystemData::given(problem_),
                                         data(), problem_.solution.slice(0)})[0]);
}

void LocalModel::renew(Pass& pass) {
  is_true_ = true;
  if (problem_.has_nonlinear_reaction) add_tangent(pass, 0);
  if (diffusion_ != nullptr) hold_state(pass, true);
}

void LocalModel::add_tangent(Pass& pass, double least_slope) {
  const LinearData& model = problem_.model;
  pass.add(SetTangent{problem_.nonlinear_reaction(), SystemData::given(problem_), problem_.solution,
                      model.source.field(), model.reaction.field(), model.weight.field(),
                      model.target.field(), least_slope});
}

void LocalModel::hold_state(Pass& pass, bool after_step) {
  const SystemData base = without_bounds();
  penalty_.update(
      find_contact(pass, problem_, law_, *diffusion_, base, penalty_.strength(), after_step));
  add_pull_to_bounds(pass, problem_, base, penalty_.strength());
}

}  // namespace minioc::detail
