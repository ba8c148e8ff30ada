#include "solver/bounds/contact.hpp"

#include <cfloat>

namespace minioc::detail {
namespace {

template <class V>
KOKKOS_INLINE_FUNCTION V sign_of(V value) {
  return value > 0 ? V{} + 1 : value < 0 ? V{} - 1 : V{};
}

/// What all the stages read.
struct ContactFields {
  Coefficient<double> lower, upper;
  Field<double> solution;
  Field<double> contact;

  explicit ContactFields(const Discretization& problem)
      : lower(problem.state_lower),
        upper(problem.state_upper),
        solution(problem.solution),
        contact(problem.contact) {}

  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> held_at(const Nodes<W>& n) const {
    return contact(n, side_component) > 0 ? upper(n) : lower(n);
  }

  /// Positive above the bounds, and negative below them.
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> violation(const Nodes<W>& n) const {
    return solution(n, 0) - clamped(solution(n, 0), lower(n), upper(n));
  }

  /// The derivative of the augmented Lagrangian's term for the bounds.
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> pressure(const Nodes<W>& n, double strength,
                                                  Pack<double, W> y) const {
    const auto penalty = strength * contact(n, stiffness_component);
    const auto multiplier = contact(n, multiplier_component);
    return clamped(Pack<double, W>{}, multiplier + penalty * (y - upper(n)),
                   multiplier + penalty * (y - lower(n)));
  }

  /// The solution's state. At a held node, a strong penalty would magnify what an inexact solve has
  /// left in it, so it is taken from the multiplier there.
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> state(const Nodes<W>& n, double strength) const {
    const auto change = contact(n, estimate_component) - contact(n, multiplier_component);
    return contact(n, side_component) == 0
               ? solution(n, 0)
               : held_at(n) + change / (strength * contact(n, stiffness_component));
  }

  /// Whether a held node's multiplier presses on the right side.
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> kept_multiplier(const Nodes<W>& n) const {
    const auto estimate = contact(n, estimate_component);
    return lower(n) == upper(n)                        ? estimate
           : estimate * contact(n, side_component) > 0 ? estimate
                                                       : Pack<double, W>{};
  }

  void declare(Access& access) const {
    access.reads(lower).reads(upper).reads(solution).reads(contact);
  }
};

template <class Stencil>
struct EstimateMultiplier {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Contact::estimate";
  static constexpr bool runs_seldom = !is_uniform<Stencil>;
  Stencil stencil;
  double unit;
  double alpha;
  double typical_weight;
  Coefficient<double> given_weight;
  SystemData data;
  Field<double> solution;
  Field<double> contact;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const auto d = unit * diagonal(stencil, n) + magnitude(data.reaction(n));
    contact.set(n, stiffness_component, alpha * d * d + given_weight(n) + typical_weight);
    const auto estimate = data.misfit(n, solution(n, 0)) - unit * diffuse(stencil, solution, 1, n) -
                          data.reaction(n) * solution(n, 1);
    contact.set(n, estimate_component,
                contact(n, side_component) == 0 ? Pack<double, W>{} : estimate);
  }

  void declare(Access& access) const {
    data.declare(access.reads(given_weight).reads(contact).writes(contact).flops(16));
    declare_diffuse(access, stencil, solution);
  }
};

struct StartContact : ContactFields {
  static constexpr const char* label = "miniOC::Contact::start";
  ControlLaw law;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    contact.set(n, side_component, sign_of(contact(n, multiplier_component)));
    contact.set(n, estimate_component, contact(n, multiplier_component));
    contact.set(n, anchor_state_component, solution(n, 0));
    contact.set(n, anchor_control_component, law.control(n, solution(n, 1)));
  }

  void declare(Access& access) const {
    ContactFields::declare(access);
    law.declare(access.writes(contact));
  }
};

struct AssessContact : ContactFields {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Contact::assess";
  ControlLaw law;
  SystemData data;
  Volumes<double> volumes;
  double strength;

  /// For the members of ContactChange.
  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<double, W, 13> operator()(Nodes<W> n) const {
    const Pack<double, W> zero{};
    const auto y = solution(n, 0);
    const auto held = magnitude(contact(n, side_component));
    const auto excess = violation(n);
    const auto caught = held > 0 ? zero : magnitude(sign_of(excess));
    const auto multiplier = kept_multiplier(n);
    const auto gap = multiplier == 0 ? zero : y - held_at(n);

    const auto u = law.control(n, solution(n, 1));
    const auto tracking = data.weight(n) > 0 ? data.weight(n) * squared(y - data.target(n)) : zero;
    const auto cost = (tracking + law.alpha * u * u) / 2 + law.beta * magnitude(u);
    const auto penalty = strength * contact(n, stiffness_component);
    const auto mistaken =
        pressure(n, strength, state(n, strength)) - contact(n, estimate_component);
    const auto load = data.source(n) - data.reaction(n) * y + u;
    return {{held, caught, multiplier == 0 ? held : zero, gap * gap, caught * excess * excess,
             law.alpha * load * load / contact(n, stiffness_component), y * y,
             squared(greater(magnitude(excess) - 4 * DBL_EPSILON * magnitude(y), zero)),
             volumes(n) * multiplier * gap, volumes(n) * cost,
             volumes(n) * squared(caught > 0 || multiplier == 0 ? mistaken : zero) / penalty,
             volumes(n) * squared(multiplier - contact(n, multiplier_component)) / penalty,
             squared(u - contact(n, anchor_control_component))}};
  }

  void declare(Access& access) const {
    ContactFields::declare(access.flops(50));
    law.declare(access);
    data.declare(access);
  }
};

/// The solution is the optimum for the nodes that were held. So its adjoint stands in for the state
/// equation, and the slope is a sum of terms that each vanish there, unless the node's contact
/// differs.
struct ContactSlopes : ContactFields {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Contact::slopes";
  static constexpr bool runs_seldom = true;
  ControlLaw law;
  Coefficient<double> weight;
  Volumes<double> volumes;
  double strength;
  Contact::AtTrials lengths;

  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<double, W, Contact::trials> operator()(Nodes<W> n) const {
    const auto p = solution(n, 1);
    const auto y = state(n, strength);
    const auto u = law.control(n, p);
    const auto dy = y - contact(n, anchor_state_component);
    const auto du = u - contact(n, anchor_control_component);
    const auto volume = volumes(n);
    Terms<double, W, Contact::trials> slopes{};
    for (int trial = 0; trial < Contact::trials; ++trial) {
      const double back = 1 - lengths[trial];
      const auto control = u - back * du;
      const auto sign = sign_of(control == 0 ? (back == 1 ? du : -du) : control);
      const auto of_state = pressure(n, strength, y - back * dy) - contact(n, estimate_component) -
                            back * weight(n) * dy;
      slopes.term[trial] =
          volume * (of_state * dy + (law.alpha * control + (law.beta * sign - p)) * du);
    }
    return slopes;
  }

  void declare(Access& access) const {
    ContactFields::declare(access.reads(weight).flops(20 * Contact::trials));
    law.declare(access);
  }
};

struct MoveAnchor : ContactFields {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Contact::move";
  ControlLaw law;
  double strength;
  double length;
  double next_strength;
  bool accepts;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const auto towards = [&](int component, Pack<double, W> value) {
      contact.set(n, component, value - (1 - length) * (value - contact(n, component)));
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
    const auto multiplier = kept_multiplier(n);
    const auto outweighs = magnitude(push) > magnitude(contact(n, estimate_component));
    contact.set(n, side_component,
                sign_of(multiplier != 0 ? multiplier
                        : outweighs     ? push
                                        : multiplier));
    contact.set(n, multiplier_component, multiplier);
  }

  void declare(Access& access) const {
    ContactFields::declare(access);
    law.declare(access.writes(contact).flops(20));
  }
};

struct PullToBounds : ContactFields {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Contact::pull";
  static constexpr bool runs_seldom = true;
  SystemData data;
  Field<double> weight, target;
  double strength;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const auto is_free = contact(n, side_component) == 0;
    const auto penalized = data.weight(n) + strength * contact(n, stiffness_component);
    const auto shift = (data.misfit(n, held_at(n)) - contact(n, multiplier_component)) / penalized;
    target.set(n, 0, is_free ? data.target(n) : held_at(n) + shift);
    weight.set(n, 0, is_free ? data.weight(n) : penalized);
  }

  void declare(Access& access) const {
    ContactFields::declare(access);
    data.declare(access);
    access.writes(weight).writes(target).flops(8);
  }
};

}  // namespace

ContactChange Contact::assess(Pass& pass, const Diffusion<double>& diffusion, double strength,
                              bool after_step) const {
  const ContactFields fields(problem);
  diffusion.visit([&](const auto& stencil) {
    pass.add(EstimateMultiplier<std::decay_t<decltype(stencil)>>{
        stencil, problem.unit, law.alpha, problem.typical_weight(), problem.weight, data,
        problem.solution, problem.contact});
  });
  if (!after_step) pass.add(StartContact{fields, law});
  const SystemData given = SystemData::given(problem);
  const SystemData own{data.source, data.reaction, given.weight, given.target};
  const auto [held, caught, released, gaps, caught_gaps, bends, states, violations, work, cost,
              missed, gained, moves] =
      pass.run(AssessContact{fields, law, own, Volumes<double>(problem.grid.plan.mesh), strength});
  const auto mean = [](double squares, double count) {
    return count > 0 ? std::sqrt(squares / count) : 0;
  };
  const auto nodes = static_cast<double>(problem.grid.unknowns.count());
  return {held,
          caught,
          released,
          mean(gaps, held),
          mean(caught_gaps, caught),
          mean(bends, nodes),
          mean(states, nodes),
          std::sqrt(violations),
          std::sqrt(moves),
          cost,
          work,
          missed,
          gained};
}

std::array<double, Contact::trials> Contact::slopes(double strength,
                                                    const AtTrials& lengths) const {
  return Pass(problem.grid, Operation::line_search)
      .run(ContactSlopes{ContactFields(problem), law, data.weight,
                         Volumes<double>(problem.grid.plan.mesh), strength, lengths});
}

void Contact::add_acceptance(Pass& pass, double strength) const {
  pass.add(MoveAnchor{ContactFields(problem), law, strength, 1, strength, true});
}

void Contact::add_move(Pass& pass, double strength, double length, double next) const {
  pass.add(MoveAnchor{ContactFields(problem), law, strength, length, next, false});
}

void Contact::add_pull(Pass& pass, double strength) const {
  pass.add(PullToBounds{ContactFields(problem), data, problem.model.weight.field(),
                        problem.model.target.field(), strength});
}

}  // namespace minioc::detail
