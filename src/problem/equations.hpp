#pragma once

// The optimality system at a node:
//
//   r_f = source + u - reaction y - L y        r_g = weight (target - y) - reaction p - L p
//
// At its nodes, an open wall adds its control to u, and its other terms to the volume's.

#include "problem/discretization.hpp"
#include "problem/jacobian.hpp"

namespace minioc::detail {

/// What the equations read of a LinearData.
struct SystemData {
  WithWalls source, reaction;
  Coefficient<double> weight, target;
  OnWalls walls{};

  static SystemData given(const Discretization& problem) {
    // With no weight anywhere, the target may be NaN.
    return {problem.whole_source(), problem.linear_reaction(), problem.weight,
            problem.observes_volume ? Coefficient<double>(problem.target) : Coefficient<double>(0),
            problem.active.on_walls(problem.grid)};
  }

  template <int W>
  struct Observed {
    Pack<double, W> weight, target;
  };

  /// Of the volume and the walls together. The target is finite.
  template <int W>
  KOKKOS_INLINE_FUNCTION Observed<W> observed(const Nodes<W>& n) const {
    const auto w = weight(n);
    auto g = target(n);
    if (weight.varies()) g = w > 0 ? g : Pack<double, W>{};
    if (n.regular || !walls.has_weight) return {w, g};
    const auto more = walls.sum(n, OnWalls::weight);
    return {w + more, more > 0 ? (w * g + walls.sum(n, OnWalls::weighted_target)) / (w + more) : g};
  }
  KOKKOS_INLINE_FUNCTION bool weight_varies() const { return weight.varies() || walls.has_weight; }

  /// weight (target - y), of the volume alone.
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> misfit(const Nodes<W>& n, Pack<double, W> y) const {
    return weight(n) > 0 ? weight(n) * (target(n) - y) : Pack<double, W>{};
  }

  void declare(Access& access) const {
    access.reads(source.volume()).reads(reaction.volume()).reads(weight).reads(target);
  }
};

/// The two residuals and their terms. Each but y, p and g has its equation's scale.
template <int W>
struct Rows {
  Pack<double, W> r_f, r_g;
  Pack<double, W> y, p;
  Pack<double, W> load;  ///< The source less the reaction.
  Pack<double, W> u;
  Pack<double, W> w, g, misfit;
  Pack<double, W> slope, diagonal;  ///< Of the reaction and of L, with no scale.
};

template <class Stencil>
struct Equations {
  Stencil stencil;  ///< L / unit
  double unit;
  ControlLaw law;
  SystemData data;
  Field<double> solution;
  Pair<double> scale{1, 1};

  template <int W>
  KOKKOS_INLINE_FUNCTION Rows<W> at(const Nodes<W>& n) const {
    return with(n, data.source(n) - data.reaction(n) * solution(n, 0), data.reaction(n));
  }

  /// With a nonlinear reaction beside the data's.
  template <int W>
  KOKKOS_INLINE_FUNCTION Rows<W> at(const Nodes<W>& n,
                                    const NonlinearReaction::Taylor<W>& more) const {
    return with(n, data.source(n) - data.reaction(n) * solution(n, 0) - more.value,
                data.reaction(n) + more.slope);
  }

  bool is_plain() const {
    return law.is_plain() && !data.weight_varies() && !data.reaction.varies();
  }
  KOKKOS_INLINE_FUNCTION void assume_plain() {
    law.assume_plain();
    data.weight.assume_constant();
    data.walls.has_weight = false;
    data.reaction.assume_constant();
  }

  void declare(Access& access) const {
    declare_diffuse(access, stencil, solution);
    if (law.base.varies()) Stencil::declare_neighbours(access, law.base.field());
    data.declare(access);
    law.declare(access.flops(Stencil::neighbours + 16));
  }

 private:
  template <int W>
  KOKKOS_INLINE_FUNCTION Rows<W> with(const Nodes<W>& n, Pack<double, W> load,
                                      Pack<double, W> slope) const {
    const auto y = solution(n, 0);
    const auto stored = solution(n, 1);
    const auto f = scale.y * load;
    auto u = scale.y * law.control(n, stored);
    if (!n.regular && data.walls.has_inflow) u += scale.y * data.walls.sum(n, OnWalls::inflow);
    const auto observed = data.observed(n);
    const auto w = scale.p * observed.weight;
    const auto g = observed.target;
    const auto misfit = w * (g - y);
    auto of_adjoint = unit * diffuse(stencil, solution, 1, n) + slope * stored;
    if (law.base.varies())
      of_adjoint += unit * diffuse(stencil, law.base.field(), 0, n) + slope * law.base(n);
    return {f + u - scale.y * unit * diffuse(stencil, solution, 0, n),
            misfit - scale.p * of_adjoint,
            y,
            law.adjoint(n, stored),
            f,
            u,
            w,
            g,
            misfit,
            slope,
            unit * convert<double, W>(diagonal(stencil, n))};
  }
};

/// Calls `use(stencil)` with the problem's own. Where the diffusion varies, only the finest grid
/// has that.
template <class Use>
void with_own_stencil(const Discretization& problem, const Use& use) {
  problem.diffusion.visit([&](const auto& stencil) {
    if constexpr (std::decay_t<decltype(stencil)>::two_colours_suffice) use(stencil);
  });
}

}  // namespace minioc::detail
