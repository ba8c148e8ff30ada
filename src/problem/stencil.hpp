#pragma once

// The operator L = -div(kappa grad) on a level. Every stencil is a list of neighbours with a
// conductance to each: (L v)(n) = sum of conductance * (v(n) - v(neighbour)).

#include "kernel/access.hpp"
#include "problem/geometry.hpp"

namespace minioc::detail {

/// The 5 or 7 points along the axes. Even neighbours lie behind, odd ones ahead.
template <int Dim>
struct Star {
  static constexpr int dimension = Dim;
  static constexpr int neighbours = 2 * Dim;
  static constexpr bool two_colours_suffice = true;

  KOKKOS_INLINE_FUNCTION static Offset offset(int s) {
    const int side = s % 2 == 0 ? -1 : 1;
    return {s / 2 == 0 ? side : 0, s / 2 == 1 ? side : 0, s / 2 == 2 ? side : 0};
  }
  template <class T>
  static void declare_neighbours(Access& access, const Field<T>& v) {
    access.reads_neighbours(v);
  }
};

/// Constant diffusion. Nothing is conducted through an open wall: what passes it is data.
template <class T, int Dim>
struct UniformStencil : Star<Dim> {
  Kokkos::Array<AlongAxis<T>, 2 * Dim> towards;

  template <class At>
  KOKKOS_INLINE_FUNCTION Pack<T, At::width> conductance(const At& n, int s) const {
    return towards[s](n, s / 2);
  }

  void declare(Access& /*access*/) const {}
};

template <class Stencil>
inline constexpr bool is_uniform = false;
template <class T, int Dim>
inline constexpr bool is_uniform<UniformStencil<T, Dim>> = true;

/// Varying diffusion on the finest grid, and on the coarse ones that it varies gently on. A node
/// keeps the edges ahead of it.
template <class T, int Dim>
struct EdgeStencil : Star<Dim> {
  Field<T> edges;
  UniformStencil<T, Dim> shape;  ///< What walls and short cells make of a conductance of 1.

  template <class At>
  KOKKOS_INLINE_FUNCTION Pack<T, At::width> conductance(const At& n, int s) const {
    const auto edge = edges(s % 2 == 0 ? n.moved(Star<Dim>::offset(s)) : n, s / 2);
    return n.regular ? edge : edge * shape.conductance(n, s);
  }

  void declare(Access& access) const { access.reads(edges).reads_neighbours(edges); }
};

/// A diffusion that jumps, on a coarse grid: the 9 or 27 points of a Galerkin product.
template <class T, int Dim>
struct FullStencil {
  static constexpr int dimension = Dim;
  static constexpr int places = Dim == 2 ? 9 : 27;
  static constexpr int neighbours = places - 1;
  static constexpr bool two_colours_suffice = false;

  Field<T> conductances;

  KOKKOS_INLINE_FUNCTION static Offset offset(int s) {
    const int place = s < neighbours / 2 ? s : s + 1;  // skips the centre
    return {place % 3 - 1, place / 3 % 3 - 1, Dim == 2 ? 0 : place / 9 - 1};
  }
  /// Among all the box's places, the centre included.
  KOKKOS_INLINE_FUNCTION static int place_of(Offset to) {
    return places / 2 + to.i + 3 * to.j + 9 * to.k;
  }

  template <class At>
  KOKKOS_INLINE_FUNCTION Pack<T, At::width> conductance(const At& n, int s) const {
    return conductances(n, s);
  }
  void declare(Access& access) const { access.reads(conductances); }
  template <class U>
  static void declare_neighbours(Access& access, const Field<U>& v) {
    access.reads_around(v);
  }
};

template <class Stencil, int W>
KOKKOS_INLINE_FUNCTION auto diagonal(const Stencil& stencil, const Nodes<W>& n) {
  auto sum = stencil.conductance(n, Stencil::neighbours - 1);
  MINIOC_UNROLL
  for (int s = Stencil::neighbours - 2; s >= 0; --s) sum += stencil.conductance(n, s);
  return sum;
}

/// L v. Differences of close numbers are exact, so a smooth v loses no digits to the large
/// conductances. Without `with_centre`, v(n) counts as zero and is not read.
template <bool with_centre = true, class Stencil, class T, int W>
KOKKOS_INLINE_FUNCTION Pack<T, W> diffuse(const Stencil& stencil, const Field<T>& v, int component,
                                          const Nodes<W>& n) {
  Pack<T, W> sum{};
  MINIOC_UNROLL
  for (int s = 0; s < Stencil::neighbours; ++s) {
    const auto neighbour = v(n.moved(Stencil::offset(s)), component);
    const auto flux = convert<T, W>(stencil.conductance(n, s)) *
                      (with_centre ? v(n, component) - neighbour : neighbour);
    sum = s == 0 ? flux : sum + flux;
  }
  return with_centre ? sum : -sum;
}

template <class Stencil>
constexpr int diffuse_flops = 3 * Stencil::neighbours - 1;

/// Declares diffuse() on every component of `v`.
template <class Stencil, class T>
void declare_diffuse(Access& access, const Stencil& stencil, const Field<T>& v) {
  stencil.declare(access.reads(v).flops(v.components() * diffuse_flops<Stencil>));
  Stencil::declare_neighbours(access, v);
}

}  // namespace minioc::detail
