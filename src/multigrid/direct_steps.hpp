#pragma once

// The kernels of the direct solver.

#include "kernel/stage.hpp"
#include "multigrid/band.hpp"
#include "multigrid/direct_solver.hpp"

namespace minioc::detail {

/// A node's row has these entries, and then a conductance for each place of the 3 x 3 x 3 or 3 x 3
/// box around it.
enum RowEntry { diagonal_entry, actuation_entry, observation_entry, first_place };

KOKKOS_INLINE_FUNCTION int places(int dimension) { return dimension == 2 ? 9 : 27; }
KOKKOS_INLINE_FUNCTION int place_of(Offset to, int dimension) {
  return places(dimension) / 2 + to.i + 3 * to.j + 9 * to.k;
}
KOKKOS_INLINE_FUNCTION Offset offset_of(int place, int dimension) {
  return {place % 3 - 1, place / 3 % 3 - 1, dimension == 2 ? 0 : place / 9 - 1};
}

template <class A>
struct WriteRows {
  using Stencil = typename A::StencilType;
  static constexpr const char* label = "miniOC::DirectSolver::rows";
  A matrix;
  Field<double> rows;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    for (int entry = first_place; entry < rows.components(); ++entry) rows.set(n, entry, 0);
    double diagonal = matrix.reaction(n);
    for (int s = 0; s < Stencil::neighbours; ++s) {
      const double conductance = matrix.stencil.conductance(n, s);
      rows.set(n, first_place + place_of(Stencil::offset(s), Stencil::dimension), conductance);
      diagonal += conductance;
    }
    rows.set(n, diagonal_entry, diagonal);
    rows.set(n, actuation_entry, matrix.actuation(n));
    rows.set(n, observation_entry, matrix.observation(n));
  }
  void declare(Access& access) const { matrix.declare_coefficients(access.writes(rows)); }
};

struct Factor {
  static constexpr const char* label = "miniOC::DirectSolver::factor";
  Field<double> rows;
  BandOrder order;
  Numbering unknowns;
  int dimension;
  Band band;

  KOKKOS_INLINE_FUNCTION void fill_row(int m) const {
    const Node n = order.node(m);
    for (int place = 0; place < places(dimension); ++place) {
      const Offset to = offset_of(place, dimension);
      if (!unknowns.has(n.i() + to.i, n.j + to.j, n.k + to.k)) continue;
      const double entry = -rows(n, first_place + place);
      band(m, m + order.distance(to)) = {{entry, 0}, {0, entry}};
    }
    const double diagonal = rows(n, diagonal_entry);
    band(m, m) = {{diagonal, rows(n, observation_entry)}, {-rows(n, actuation_entry), diagonal}};
  }

  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    MINIOC_CHECK(const StageScope scope);
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, band.blocks.extent_int(0)),
                         [&](int index) { band.blocks(index) = {}; });
    team.team_barrier();
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, band.size), [&](int m) { fill_row(m); });
    band.factor(team);
  }
};

template <class Real>
struct Substitute {
  static constexpr const char* label = "miniOC::DirectSolver::solve";
  Field<Real> rhs;
  Field<Real> solution;
  BandOrder order;
  Band band;
  Unmanaged<Pair<double>> x;

  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    MINIOC_CHECK(const StageScope scope);
    const auto nodes = Kokkos::TeamThreadRange(team, band.size);
    Kokkos::parallel_for(nodes,
                         [&](int m) { x(m) = {rhs(order.node(m), 0), rhs(order.node(m), 1)}; });
    band.substitute(team, x);
    Kokkos::parallel_for(nodes, [&](int m) {
      const Pair<double> value = band(m, m).inverse() * x(m);
      set_pair(solution, order.node(m), {static_cast<Real>(value.y), static_cast<Real>(value.p)});
    });
  }
};

}  // namespace minioc::detail
