#include "multigrid/galerkin.hpp"

namespace minioc::detail {
namespace {

/// Calls `use(0)` to `use(count - 1)`.
template <int count, bool unrolled, class Use>
KOKKOS_INLINE_FUNCTION void for_each_below(const Use& use) {
  if constexpr (unrolled) {  // NOLINT(bugprone-branch-clone): the pragmas differ
    MINIOC_UNROLL
    for (int n = 0; n < count; ++n) use(n);
  } else {
    MINIOC_KEEP_LOOP
    for (int n = 0; n < count; ++n) use(n);
  }
}

/// A coarse node's row is the sum of the fine rows around it, each with its share, in which every
/// fine node stands for the corners of its coarse cell. Fixed nodes count too: coarse problems need
/// their couplings to the boundary values.
template <class T, class Stencil>
struct GalerkinProduct {
  using Scalar = T;
  static constexpr const char* label = "miniOC::Galerkin::product";
  /// Unrolled, a product in 3D would have thousands of terms.
  static constexpr bool runs_seldom = Stencil::dimension == 3;
  using Coarse = FullStencil<T, Stencil::dimension>;
  Stencil stencil;
  Field<T> stencil_memory;
  TapWalk given_walk;
  Field<T> of_taps;
  Field<T> of_corners;
  Field<T> conductances;

  template <int W>
  using Row = Kokkos::Array<Pack<T, W>, Coarse::places>;

  /// Adds `factor` times the interpolation to the fine node at `offset`.
  template <bool unrolled, int W>
  KOKKOS_INLINE_FUNCTION void spread(const TapWalk& walk, const Nodes<W>& n, Offset offset,
                                     Pack<T, W> factor, Row<W>& row) const {
    const auto cell = [](int at, int q) { return at < 0 ? -1 : at == q ? 1 : 0; };
    const Offset q = walk.ratio;
    const Offset first{cell(offset.i, q.i), cell(offset.j, q.j), cell(offset.k, q.k)};
    const int axes = between_axes(
        {offset.i - first.i * q.i, offset.j - first.j * q.j, offset.k - first.k * q.k});
    const SpacedNodes<W> fine = walk.under(n, offset);
    const auto add = [&](int corner, Offset to) {
      row[Coarse::place_of(first) + Coarse::place_of(to) - Coarse::places / 2] +=
          factor * of_corners(fine, place_of_corner(corner, q));
    };
    if constexpr (unrolled) {
      for_each_below<4, true>([&](int corner) {
        if ((corner & ~axes) == 0) add(corner, {corner & 1, corner >> 1, 0});
      });
    } else {
      for_each_corner(axes, add);
    }
  }

  template <bool unrolled, int W>
  KOKKOS_INLINE_FUNCTION void write_row(const TapWalk& walk, const Nodes<W>& n) const {
    Row<W> row{};
    walk.for_each(n, [&](const TapWalk::Tap<W>& tap) {
      const auto share = of_taps(n, tap.number);
      Pack<T, W> diagonal{};
      for_each_below<Stencil::neighbours, unrolled>([&](int s) {
        const Offset to = Stencil::offset(s);
        const auto conductance = share * stencil.conductance(tap.nodes, s);
        diagonal += conductance;
        spread<unrolled>(walk, n, {tap.offset.i + to.i, tap.offset.j + to.j, tap.offset.k + to.k},
                         conductance, row);
      });
      spread<unrolled>(walk, n, tap.offset, -diagonal, row);
    });
    for (int s = 0; s < Coarse::neighbours; ++s)
      conductances.set(n, s, row[Coarse::place_of(Coarse::offset(s))]);
  }

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    if constexpr (!runs_seldom && W > 1) {
      if (given_walk.is_unrolled(n))
        return write_row<true>(given_walk.unrolled(Stencil::dimension == 2), n);
    }
    n.regular = false;
    write_row<false>(given_walk, n);
  }

  void declare(Access& access) const {
    const int reach = given_walk.reach() + 1;
    access.reads_around(stencil_memory, reach).reads_around(of_corners, reach);
    access.samples(of_taps).writes(conductances);
    access.flops(given_walk.count() * (Stencil::neighbours + 1) * of_corners.components());
  }
};

}  // namespace

template <class T>
void write_galerkin_product(Subgrid& fine, Transfer& transfer, const Diffusion<T>& diffusion,
                            const Field<T>& coarse) {
  const AdaptedWeights<T>& weights = transfer.adapted<T>();
  const Field<T> destination = transfer.destination(coarse);
  Pass pass(fine, Operation::setup);
  diffusion.visit_varying([&](const auto& stencil) {
    using Stage = GalerkinProduct<T, std::decay_t<decltype(stencil)>>;
    pass.add_coarse(Stage{stencil, diffusion.memory(), weights.walk, weights.of_taps,
                          weights.of_corners, destination},
                    weights.under);
  });
  transfer.run_and_gather(pass);
}

template void write_galerkin_product(Subgrid&, Transfer&, const Diffusion<float>&,
                                     const Field<float>&);
template void write_galerkin_product(Subgrid&, Transfer&, const Diffusion<double>&,
                                     const Field<double>&);

}  // namespace minioc::detail
