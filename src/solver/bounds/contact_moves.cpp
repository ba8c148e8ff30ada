// How a Contact moves its anchor.

#include "solver/bounds/contact_fields.hpp"

namespace minioc::detail {
namespace {

/// The solution is the optimum for the nodes that were held. So its adjoint stands in for the state
/// equation, and the slope is a sum of terms that each vanish there, unless the node's contact
/// differs.
struct ContactSlopes : ContactFields {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Contact::slopes";
  static constexpr bool runs_seldom = true;
  SystemData data;
  Volumes<double> volumes;
  double strength;
  Lengths lengths;

  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<double, W, trials> operator()(Nodes<W> n) const {
    const auto stored = solution(n, 1);
    const auto y = state(n, strength);
    const auto u = law.control(n, stored);
    const auto dy = y - contact(n, anchor_state_component);
    const auto du = u - contact(n, anchor_control_component);
    const auto weight = data.observed(n).weight;
    const auto volume = volumes(n);
    Terms<double, W, trials> slopes{};
    for (int trial = 0; trial < trials; ++trial) {
      const double back = 1 - lengths[trial];
      const auto of_state = pressure(n, strength, y - back * dy) - contact(n, estimate_component) -
                            back * weight * dy;
      slopes.term[trial] =
          volume * (of_state * dy + slope_of_control(law.at(n), law.alpha, stored, u, du, back));
    }
    return slopes;
  }

  void declare(Access& access) const {
    ContactFields::declare(access.reads(data.weight).samples(data.target).flops(20 * trials));
  }
};

struct MoveAnchor : ContactFields {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Contact::move";
  double strength;
  double length;
  double next_strength;
  bool accepts;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const auto towards = [&](int component, Pack<double, W> value) {
      contact.set(n, component, part_way(contact(n, component), value, length));
    };
    towards(anchor_state_component, state(n, strength));
    towards(anchor_control_component, law.control(n, solution(n, 1)));
    if (!accepts) {
      contact.set(n, side_component,
                  sign_of(pressure(n, next_strength, contact(n, anchor_state_component))));
      return;
    }
    // A node that is let go has a residual no smaller than this, so no violation goes unseen.
    const auto push = lesser(strength, 1.0) * contact(n, stiffness_component) * violation(n);
    const auto kept = kept_multiplier(n);
    const auto outweighs = magnitude(push) > magnitude(contact(n, estimate_component));
    contact.set(n, side_component, sign_of(kept != 0 ? kept : outweighs ? push : kept));
    multiplier.set(n, 0, kept);
  }

  void declare(Access& access) const {
    ContactFields::declare(access.writes(contact).writes(multiplier).flops(20));
  }
};

}  // namespace

void Contact::accept(double strength) const {
  Pass(problem.grid, Operation::residual)
      .add(MoveAnchor{ContactFields(*this), strength, 1, strength, true})
      .run();
  memory.walls.move(1);
}

double Contact::best_move(double strength) const {
  const auto slopes_at = [&](const Lengths& lengths) {
    const auto sums =
        Pass(problem.grid, Operation::line_search)
            .run(ContactSlopes{ContactFields(*this), SystemData::given(problem),
                               Volumes<double>(problem.grid.plan.mesh), strength, lengths});
    Lengths slopes = memory.walls.slopes(lengths);
    for (int trial = 0; trial < trials; ++trial) slopes[trial] += sums[trial];
    return slopes;
  };
  return length_to_minimum(slopes_at({})[0], slopes_at(first_lengths()), slopes_at);
}

void Contact::move(double strength, double length, double next) const {
  Pass(problem.grid, Operation::residual)
      .add(MoveAnchor{ContactFields(*this), strength, length, next, false})
      .run();
  memory.walls.move(length);
}

}  // namespace minioc::detail
