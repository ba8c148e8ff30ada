#include "solver/bounds/contact.hpp"

#include "solver/bounds/contact_fields.hpp"
#include "solver/newton/tangent.hpp"
#include "solver/verdict/infeasibility.hpp"

namespace minioc::detail {
namespace {

template <class Stencil>
struct EstimateMultiplier {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Contact::estimate";
  static constexpr bool runs_seldom = !is_uniform<Stencil>;
  Equations<Stencil> equations;
  TamedReaction nonlinear;
  bool is_nonlinear;
  double typical_weight;
  Field<double> contact;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const Rows<W> at = equations.at(n, is_nonlinear ? nonlinear.at(n, equations.solution(n, 0))
                                                    : NonlinearReaction::Taylor<W>{});
    const auto d = at.diagonal + magnitude(at.slope);
    contact.set(n, stiffness_component, equations.law.alpha * d * d + at.w + typical_weight);
    contact.set(n, estimate_component,
                contact(n, side_component) == 0 ? Pack<double, W>{} : at.r_g);
  }

  void declare(Access& access) const {
    equations.declare(access.reads(contact).writes(contact).flops(6));
    nonlinear.declare(access);
  }
};

void add_estimate(Pass& pass, const Contact& of) {
  const Discretization& problem = of.problem;
  of.diffusion.visit([&](const auto& stencil) {
    pass.add(EstimateMultiplier<std::decay_t<decltype(stencil)>>{
        {stencil, problem.unit, of.law, SystemData::given(problem), problem.solution},
        TamedReaction::within_bounds(problem),
        problem.has_nonlinear_reaction,
        problem.typical_weight,
        of.memory.nodes});
  });
}

struct StartContact : ContactFields {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Contact::start";
  static constexpr bool runs_seldom = true;
  double strength;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const auto y = solution(n, 0);
    // Interpolation may have carried it to a node without that bound.
    const auto bound = multiplier(n) > 0 ? upper(n) : lower(n);
    multiplier.set(n, 0, magnitude(bound) < HUGE_VAL ? multiplier(n) : Pack<double, W>{});
    contact.set(n, side_component, sign_of(pressure(n, strength, y)));
    contact.set(n, anchor_state_component, y);
    contact.set(n, anchor_control_component, law.control(n, solution(n, 1)));
  }

  void declare(Access& access) const {
    ContactFields::declare(access.writes(contact).writes(multiplier));
  }
};

struct AssessContact : ContactFields {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Contact::assess";
  SystemData data;
  Volumes<double> volumes;
  double strength;

  /// For the members of ContactChange.
  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<double, W, 10> operator()(Nodes<W> n) const {
    const Pack<double, W> zero{};
    const auto y = solution(n, 0);
    const auto held = magnitude(contact(n, side_component));
    const auto caught = held > 0 ? zero : magnitude(sign_of(violation(n)));
    const auto kept = kept_multiplier(n);
    const auto distance = kept == 0 ? zero : y - held_at(n);

    const auto u = law.control(n, solution(n, 1));
    const auto tracking = data.weight(n) > 0 ? data.weight(n) * squared(y - data.target(n)) : zero;
    const auto cost = (tracking + law.alpha * u * u) / 2 + law.beta * magnitude(u);
    const auto penalty = strength * contact(n, stiffness_component);
    const auto mistaken =
        pressure(n, strength, state(n, strength)) - contact(n, estimate_component);
    const auto volume = volumes(n);
    return {{held, caught, kept == 0 ? held : zero, squared(distance),
             squared(u - contact(n, anchor_control_component)), volume * cost,
             volume * kept * distance,
             volume * best_saving(law, n, -law.adjoint(n, solution(n, 1)), u),
             volume * squared(kept == 0 ? mistaken : zero) / penalty,
             volume * squared(kept - multiplier(n)) / penalty}};
  }

  void declare(Access& access) const {
    ContactFields::declare(access.flops(50));
    data.declare(access);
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
    const auto shift = (data.misfit(n, held_at(n)) - multiplier(n)) / penalized;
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

ContactMemory::ContactMemory(const Discretization& problem) : walls(problem) {
  Subgrid& grid = problem.grid;
  static_assert(fields == contact_components + 2);
  grid.communicator.agree([&] {
    nodes = {"contact", grid, contact_components};
    weight.make_varying("pull", grid);
    target.make_varying("pull", grid);
  });
}

void Contact::start(Pass& pass, double strength) const {
  add_estimate(pass, *this);
  pass.add(StartContact{ContactFields(*this), strength}).run();
  memory.walls.move(1);
}

Subproblem Contact::pulled(double strength) const {
  const SystemData data = SystemData::given(problem);
  Pass(problem.grid, Operation::residual)
      .add(PullToBounds{ContactFields(*this), data, memory.weight.field(), memory.target.field(),
                        strength})
      .run();
  return {problem, problem.solution,
          law,     {data.source, data.reaction, memory.weight, memory.target, data.walls},
          true,    problem.wall_controls()};
}

ContactChange Contact::assess(double strength) const {
  Pass pass(problem.grid, Operation::residual);
  add_estimate(pass, *this);
  const auto [held, caught, released, distances, moves, cost, work, saving, missed, gained] =
      pass.run(AssessContact{ContactFields(*this), SystemData::given(problem),
                             Volumes<double>(problem.grid.plan.mesh), strength});
  const WallAnchors::Change walls = memory.walls.assess();
  return {held,
          caught,
          released,
          std::sqrt(distances),
          std::sqrt(moves + walls.squared_move),
          cost + walls.cost,
          work,
          saving + walls.saving,
          missed,
          gained};
}

}  // namespace minioc::detail
