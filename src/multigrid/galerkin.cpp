#include "multigrid/galerkin.hpp"

namespace minioc::detail {
namespace {

/// A coarse node's row is the sum of the fine rows around it, each with its share, in which every
/// fine node stands for the corners of its coarse cell. Fixed nodes count too: coarse problems need
/// their couplings to the boundary values.
template <class T, class Stencil>
struct GalerkinProduct {
  using Scalar = T;
  static constexpr const char* label = "miniOC::Galerkin::product";
  static constexpr bool runs_seldom = true;
  using Coarse = FullStencil<T, Stencil::dimension>;
  Stencil stencil;
  Field<T> stencil_memory;
  TapWalk walk;
  Field<T> of_taps;
  Field<T> of_corners;
  Field<T> conductances;

  template <int W>
  using Row = Kokkos::Array<Pack<T, W>, Coarse::places>;

  /// Adds `factor` times the interpolation to the fine node at `offset`.
  template <int W>
  KOKKOS_INLINE_FUNCTION void spread(const Nodes<W>& n, Offset offset, Pack<T, W> factor,
                                     Row<W>& row) const {
    const auto cell = [](int at, int q) { return at < 0 ? -1 : at == q ? 1 : 0; };
    const Offset q = walk.ratio;
    const Offset first{cell(offset.i, q.i), cell(offset.j, q.j), cell(offset.k, q.k)};
    const int axes = between_axes(
        {offset.i - first.i * q.i, offset.j - first.j * q.j, offset.k - first.k * q.k});
    const SpacedNodes<W> fine = walk.under(n, offset);
    for_each_corner(axes, [&](int corner, Offset to) {
      row[Coarse::place_of(first) + Coarse::place_of(to) - Coarse::places / 2] +=
          factor * of_corners(fine, corner);
    });
  }

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    Row<W> row{};
    walk.for_each(n, [&](const TapWalk::Tap<W>& tap) {
      const auto share = of_taps(n, tap.number);
      Pack<T, W> diagonal{};
      MINIOC_KEEP_LOOP
      for (int s = 0; s < Stencil::neighbours; ++s) {
        const Offset to = Stencil::offset(s);
        const auto conductance = share * stencil.conductance(tap.nodes, s);
        diagonal += conductance;
        spread(n, {tap.offset.i + to.i, tap.offset.j + to.j, tap.offset.k + to.k}, conductance,
               row);
      }
      spread(n, tap.offset, -diagonal, row);
    });
    for (int s = 0; s < Coarse::neighbours; ++s)
      conductances.set(n, s, row[Coarse::place_of(Coarse::offset(s))]);
  }

  void declare(Access& access) const {
    access.reads_around(stencil_memory, walk.reach() + 1)
        .reads_around(of_corners, walk.reach() + 1);
    access.samples(of_taps).writes(conductances);
    access.flops(walk.count() * (Stencil::neighbours + 1) * of_corners.components());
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
