#include "solver/contact.hpp"

namespace minioc::detail {
namespace {

/// The multiplier that the adjoint equation asks for, in the place of the old one where there was
/// contact, and the node's stiffness.
template <class Stencil>
struct EstimateMultiplier {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Contact::multiplier";
  Stencil stencil;
  double unit;
  double alpha;
  double typical_weight;
  SystemData data;
  Field<double> solution;
  Field<double> contact;
  bool after_step;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const Pack<double, W> zero{};
    const auto w = data.weight(n);
    const auto d = unit * diagonal(stencil, n) + magnitude(data.reaction(n));
    contact.set(n, stiffness_component, alpha * d * d + w + typical_weight);
    if (!after_step) return;
    const auto misfit = w > 0 ? w * (data.target(n) - solution(n, 0)) : zero;
    const auto estimate =
        misfit - unit * diffuse(stencil, solution, 1, n) - data.reaction(n) * solution(n, 1);
    contact.set(n, multiplier_component, contact(n, side_component) == 0 ? zero : estimate);
  }

  void declare(Access& access) const {
    declare_diffuse(access.reads(contact).writes(contact).flops(16), stencil, solution);
    access.reads(data.weight).reads(data.target).reads(data.reaction);
  }
};

struct ChooseSides {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Contact::sides";
  ControlLaw law;
  SystemData data;
  Coefficient<double> lower, upper;
  Volumes<double> volumes;
  Field<double> solution;
  Field<double> contact;
  double strength;
  bool after_step;

  /// The members of ContactChange.
  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<double, W, 8> operator()(Nodes<W> n) const {
    const Pack<double, W> zero{};
    const auto one = broadcast<W>(1.0);
    const auto y = solution(n, 0);
    const auto low = lower(n);
    const auto high = upper(n);
    const auto stiffness = contact(n, stiffness_component);
    auto multiplier = contact(n, multiplier_component);
    const auto own_side = multiplier > 0 ? one : multiplier < 0 ? -one : zero;
    auto was = after_step ? contact(n, side_component) : own_side;
    was = low == high ? own_side : was;

    // After a step, a multiplier of the right sign keeps its node, whatever an inexact solve has
    // left of the gap. An interpolated one has spread to nodes that lie clear of the bound.
    const auto push = [&](Pack<double, W> own, Pack<double, W> excess) {
      return own +
             lesser(strength, 1.0) * stiffness * (after_step ? greater(excess, zero) : excess);
    };
    const auto up = push(was > 0 ? multiplier : zero, y - high);
    const auto down = push(was < 0 ? -multiplier : zero, low - y);
    const auto side = up > 0 ? one : down > 0 ? -one : zero;
    multiplier = side * multiplier > 0 ? (side == was ? multiplier : zero) : zero;
    contact.set(n, multiplier_component, multiplier);
    contact.set(n, side_component, side);

    const auto gap = side > 0 ? y - high : side < 0 ? y - low : zero;
    const auto caught = side == was ? zero : magnitude(side);
    const auto u = law.control(n, solution(n, 1));
    const auto w = data.weight(n);
    const auto tracking = w > 0 ? w * squared(y - data.target(n)) : zero;
    const auto cost = (tracking + law.alpha * u * u) / 2 + law.beta * magnitude(u);
    const auto load = squared(data.source(n) - data.reaction(n) * y + u);
    return {{magnitude(side), caught, side == 0 ? magnitude(was) : zero, gap * gap,
             caught * gap * gap, law.alpha * load / stiffness, volumes(n) * multiplier * gap,
             volumes(n) * cost}};
  }

  void declare(Access& access) const {
    law.declare(
        access.reads(solution).reads(lower).reads(upper).reads(contact).writes(contact).flops(50));
    access.reads(data.source).reads(data.reaction).reads(data.weight).reads(data.target);
  }
};

struct PullToBounds {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Contact::pull";
  Coefficient<double> base_weight, base_target, lower, upper;
  Field<double> contact;
  Field<double> weight, target;
  double strength;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const auto side = contact(n, side_component);
    const auto w = base_weight(n);
    const auto g = base_target(n);
    const auto bound = side > 0 ? upper(n) : lower(n);
    const auto penalized = w + strength * contact(n, stiffness_component);
    const auto misfit = w > 0 ? w * (g - bound) : Pack<double, W>{};
    weight.set(n, 0, side == 0 ? w : penalized);
    target.set(n, 0,
               side == 0 ? g : bound + (misfit - contact(n, multiplier_component)) / penalized);
  }

  void declare(Access& access) const {
    access.reads(base_weight).reads(base_target).reads(lower).reads(upper).reads(contact);
    access.writes(weight).writes(target).flops(8);
  }
};

}  // namespace

ContactChange find_contact(Pass& pass, const Discretization& problem, const ControlLaw& law,
                           const Diffusion<double>& diffusion, const SystemData& data,
                           double strength, bool after_step) {
  diffusion.visit([&](const auto& stencil) {
    pass.add(EstimateMultiplier<std::decay_t<decltype(stencil)>>{
        stencil, problem.unit, law.alpha, problem.typical_weight(), data, problem.solution,
        problem.contact, after_step});
  });
  const auto [held, caught, released, gaps, caught_gaps, bends, work, cost] = pass.run(ChooseSides{
      law, data, problem.state_lower, problem.state_upper, Volumes<double>(problem.grid.plan.mesh),
      problem.solution, problem.contact, strength, after_step});
  const auto mean = [](double squares, double count) {
    return count > 0 ? std::sqrt(squares / count) : 0;
  };
  return {held,
          caught,
          released,
          mean(gaps, held),
          mean(caught_gaps, caught),
          mean(bends, static_cast<double>(problem.grid.unknowns.count())),
          work,
          cost};
}

void add_pull_to_bounds(Pass& pass, const Discretization& problem, const SystemData& data,
                        double strength) {
  pass.add(PullToBounds{data.weight, data.target, problem.state_lower, problem.state_upper,
                        problem.contact, problem.model.weight.field(), problem.model.target.field(),
                        strength});
}

}  // namespace minioc::detail
