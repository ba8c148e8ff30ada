#include "solver/newton/local_model.hpp"

#include <algorithm>

namespace minioc::detail {
namespace {

/// The reaction's curvature may take no more than the rest of the weight, which keeps the model
/// convex.
constexpr double least_share_of_weight = 0.1;
/// Where only the reaction fixes the state's level, the first tangent is at least this steep, in
/// units of the least stiffness: at the start y^3 has none.
constexpr double least_first_slope = 1e-3;

/// The model counts as solved once the state equation's residual is this share of the control's
/// move.
constexpr double solved_share = 0.3;
/// The anchor goes all the way if the slope there has lost all but this share of its size.
constexpr double flat_slope = 0.1;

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
    given.declare(access);
    access.writes(source).writes(reaction).writes(weight).writes(target);
  }
};

struct TangentError {
  using Scalar = double;
  static constexpr const char* label = "miniOC::LocalModel::error";
  static constexpr bool runs_seldom = true;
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

/// How far to go from the anchor to the solution: a little past the augmented Lagrangian's minimum,
/// so that the contact does change.
double length_of_move(const Contact& contact, double strength) {
  constexpr Contact::AtTrials coarse{{0, 1e-3, 0.01, 0.1, 0.4, 1}};
  constexpr int last = Contact::trials - 1;
  const auto first_rise = [](const std::array<double, Contact::trials>& slopes, int from) {
    return static_cast<int>(
        std::find_if(slopes.begin() + from, slopes.end() - 1, [](double s) { return s >= 0; }) -
        slopes.begin());
  };
  const auto slopes = contact.slopes(strength, coarse);
  if (!(slopes[last] > flat_slope * std::abs(slopes[0]))) return 1;
  const int above = first_rise(slopes, 1);
  const double low = above > 1 ? coarse[above - 1] : coarse[1] / 100;
  Contact::AtTrials fine{};
  for (int trial = 0; trial <= last; ++trial)
    fine[trial] = low * std::pow(coarse[above] / low, (trial + 1.0) / (last + 1.5));
  return fine[first_rise(contact.slopes(strength, fine), 0)];
}

}  // namespace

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
                       const std::optional<Holding>& holding, Pass& start)
    : problem_(problem), law_(law), holding_(holding) {
  if (problem.has_nonlinear_reaction) {
    is_true_ = !contains(problem.grid.unknowns, problem.grid.nodes);
    add_tangent(start, is_true_ ? 0 : least_first_slope * problem.least_stiffness);
  }
  if (holding_) {
    Penalty& penalty = holding_->penalty;
    penalty.start(contact().assess(start, holding_->diffusion, penalty.strength(), false));
    contact().add_move(start, penalty.strength(), 0, penalty.strength());
    contact().add_pull(start, penalty.strength());
    is_true_ = false;
  }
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

void LocalModel::add_tangent(Pass& pass, double least_slope) {
  const LinearData& model = problem_.model;
  pass.add(SetTangent{problem_.nonlinear_reaction(), SystemData::given(problem_), problem_.solution,
                      model.source.field(), model.reaction.field(), model.weight.field(),
                      model.target.field(), least_slope});
}

bool LocalModel::renew(Pass& pass, double state_residual) {
  if (problem_.has_nonlinear_reaction) add_tangent(pass, 0);
  is_true_ = !holding_;
  if (!holding_) return true;

  Penalty& penalty = holding_->penalty;
  const double strength = penalty.strength();
  const ContactChange change = contact().assess(pass, holding_->diffusion, strength, true);
  if (state_residual > solved_share * change.control_change) {
    if (!problem_.has_nonlinear_reaction) return false;
  } else if (change.missed <= change.gained) {
    is_true_ = true;
    penalty.note_acceptance(change);
    contact().add_acceptance(pass, strength);
  } else {
    const double length = length_of_move(contact(), strength);
    penalty.note_move(length);
    contact().add_move(pass, strength, length, penalty.strength());
  }
  contact().add_pull(pass, penalty.strength());
  return true;
}

}  // namespace minioc::detail
