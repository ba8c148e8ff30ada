#include "multigrid/teams/tiles.hpp"

#include "multigrid/linear_stages.hpp"
#include "multigrid/smoothers/relax.hpp"

namespace minioc::detail {
namespace {

constexpr bool on_red = false;
constexpr bool on_black = true;

template <class T>
struct CopyPair {
  Field<T> from;
  Field<T> to;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const { set_pair(to, n, pair_at(from, n)); }
  void declare(Access& access) const { access.reads(from).writes(to); }
};

template <class A>
struct SmoothFromZero {
  using T = typename A::Scalar;
  A matrix;
  Field<T> rhs;
  T over_relaxation;

  KOKKOS_INLINE_FUNCTION Relax<A, Known::none> first(const Field<T>& v) const {
    return {matrix, v, rhs, over_relaxation};
  }
  KOKKOS_INLINE_FUNCTION Relax<A, Known::neighbours> overwrite(const Field<T>& v) const {
    return {matrix, v, rhs, 1};
  }

  template <class Tile>
  KOKKOS_INLINE_FUNCTION Field<T> operator()(const Tile& tile) const {
    const Field<T> v = tile.window();
    tile.run(first(v), on_red, 3);
    tile.run(overwrite(v), on_black, 2);
    return v;
  }
};

template <class A>
struct DescendTile : InTiles {
  using Scalar = typename A::Scalar;
  static constexpr const char* label = "miniOC::Multigrid::descend_tiles";
  SmoothFromZero<A> smooth;
  Restrict<Scalar, true, 2> restriction;

  KOKKOS_INLINE_FUNCTION ResidualOfNeighbours<A> residual(const Field<Scalar>& v) const {
    return {smooth.matrix, v, smooth.rhs, smooth.over_relaxation};
  }
  KOKKOS_INLINE_FUNCTION auto restrict(const Field<Scalar>& v) const {
    auto stage = restriction;  // What is set again below is then known to the compiler.
    stage.fine = v;
    stage.ratio = {2, 2, 1};
    stage.fine_unknowns.begin.k = 0;
    stage.fine_unknowns.extent.k = 1;
    return stage;
  }

  template <class Tile>
  KOKKOS_INLINE_FUNCTION void operator()(const Tile& tile) const {
    const Field<Scalar> v = smooth(tile);
    tile.run(residual(v), on_red, 1);
    tile.run_coarse(restrict(v));
  }

  static constexpr bool has_plain_case = true;
  bool is_plain() const { return smooth.matrix.is_plain() && restriction.is_plain(); }
  void declare(Access& access) const {
    // On several ranks, one more layer spares the way up an exchange.
    const int spare = is_uniform<typename A::StencilType> ? 1 : 0;
    (*this)(DeclaringTile<Scalar>{access, 4, spare});
  }
};

template <class A>
struct AscendTile : InTiles {
  using Scalar = typename A::Scalar;
  static constexpr const char* label = "miniOC::Multigrid::ascend_tiles";
  SmoothFromZero<A> smooth;
  Interpolate<Scalar, 2, true, 2> interpolation;

  KOKKOS_INLINE_FUNCTION auto interpolate(const Field<Scalar>& v) const {
    auto stage = interpolation;
    stage.fine = v;
    stage.ratio = {2, 2, 1};
    stage.factor = 1;
    stage.add = true;
    return stage;
  }
  KOKKOS_INLINE_FUNCTION Relax<A, Known::all> update(const Field<Scalar>& v) const {
    return {smooth.matrix, v, smooth.rhs, 1};
  }
  KOKKOS_INLINE_FUNCTION CopyPair<Scalar> store(const Field<Scalar>& v) const {
    return {v, interpolation.fine};
  }

  template <class Tile>
  KOKKOS_INLINE_FUNCTION void operator()(const Tile& tile) const {
    const Field<Scalar> v = smooth(tile);
    tile.run(interpolate(v), on_black, 2);
    tile.run(smooth.overwrite(v), on_red, 1);
    tile.run(update(v), on_black, 0);
    tile.run(store(v), on_red, 0);
    tile.run(store(v), on_black, 0);
  }

  static constexpr bool has_plain_case = true;
  bool is_plain() const { return smooth.matrix.is_plain(); }
  void declare(Access& access) const { (*this)(DeclaringTile<Scalar>{access, 1}); }
};

/// Calls `use(smooth)`.
template <class Real, class Use>
void with_smoothing(const Level<Real>& level, const Use& use) {
  level.with_jacobian([&](const auto& matrix) {
    using A = std::decay_t<decltype(matrix)>;
    if constexpr (A::StencilType::dimension == 2 && A::StencilType::two_colours_suffice)
      use(SmoothFromZero<A>{matrix, level.rhs(), level.over_relaxation});
  });
}

}  // namespace

template <class Real>
bool suits_tiles(const Level<Real>& level, const Transfer& transfer) {
  // In 3D, the margins would be most of what fits in scratch memory.
  const Subgrid& grid = level.grid;
  return grid.context.traversal == Traversal::teams && grid.dimension == 2 && !grid.is_small() &&
         transfer.halves_every_axis() && !transfer.is_adapted();
}

template <class Real>
void add_descent_in_tiles(Pass& pass, const Level<Real>& level, Transfer& transfer,
                          const Field<Real>& coarse_rhs) {
  const auto restriction =
      transfer.restriction<Real, true, 2>({}, transfer.destination(coarse_rhs), true);
  with_smoothing(level, [&](const auto& smooth) {
    pass.add_coarse(DescendTile<decltype(smooth.matrix)>{{}, smooth, restriction},
                    transfer.unknowns_under());
  });
}

template <class Real>
void add_ascent_in_tiles(Pass& pass, const Level<Real>& level, Transfer& transfer,
                         const Field<Real>& coarse_correction) {
  const auto interpolation = transfer.interpolation<Real, true, 2>(
      transfer.scatter(coarse_correction, 2), level.correction(), 1);
  with_smoothing(level, [&](const auto& smooth) {
    pass.add(AscendTile<decltype(smooth.matrix)>{{}, smooth, interpolation});
  });
}

#define MINIOC_INSTANTIATE(T)                                                             \
  template bool suits_tiles(const Level<T>&, const Transfer&);                            \
  template void add_descent_in_tiles(Pass&, const Level<T>&, Transfer&, const Field<T>&); \
  template void add_ascent_in_tiles(Pass&, const Level<T>&, Transfer&, const Field<T>&);
MINIOC_INSTANTIATE(float)
MINIOC_INSTANTIATE(double)
#undef MINIOC_INSTANTIATE

}  // namespace minioc::detail
