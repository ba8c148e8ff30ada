#include "multigrid/transfer/adapted.hpp"

namespace minioc::detail {
namespace {

KOKKOS_INLINE_FUNCTION int count_of(int axes) { return (axes & 1) + (axes >> 1 & 1) + (axes >> 2); }

template <class T>
struct StartLinear {
  using Scalar = T;
  static constexpr const char* label = "miniOC::Transfer::linear_weights";
  static constexpr bool runs_seldom = true;
  AxisWeights<T> linear;
  Field<T> weights;
  Offset ratio;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    for_each_corner(coarsened_axes(ratio), [&](int corner, Offset to) {
      const T across = linear[1](n.j, 0, 0, to.j) * linear[2](n.k, 0, 0, to.k);
      weights.set(n, place_of_corner(corner, ratio), across * linear[0](n.along_x(), to.i));
    });
  }

  void declare(Access& access) const { access.writes(weights).flops(2 * weights.components()); }
};

/// Makes a node's weights the mean of its neighbours' within its coarse edge, face or cell, by the
/// stencil collapsed onto those axes. A pack's lanes must lie alike in their cells.
template <class T, class Stencil>
struct RelaxWeights {
  using Scalar = T;
  static constexpr const char* label = "miniOC::Transfer::relax_weights";
  static constexpr bool runs_seldom = true;
  using Around = FullStencil<T, Stencil::dimension>;
  static constexpr int corners = 1 << Stencil::dimension;
  Stencil stencil;
  Field<T> weights;
  Offset ratio;
  Offset cells;
  int axis_count;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const Offset in_cell{n.i() % ratio.i, n.j % ratio.j, n.k % ratio.k};
    const int axes = between_axes(in_cell);
    if (count_of(axes) != axis_count) return;

    const Pack<T, W> zero{};
    Kokkos::Array<Pack<T, W>, Around::places> collapsed{};
    MINIOC_UNROLL
    for (int s = 0; s < Stencil::neighbours; ++s) {
      const Offset to = Stencil::offset(s);
      collapsed[Around::place_of({(axes & 1) * to.i, (axes >> 1 & 1) * to.j,
                                  (axes >> 2) * to.k})] += stencil.conductance(n, s);
    }
    Kokkos::Array<Pack<T, W>, corners> sums{};
    auto total = zero;
    MINIOC_KEEP_LOOP
    for (int s = 0; s < Around::neighbours; ++s) {
      const Offset to = Around::offset(s);
      // The last node of an axis lies on a coarse one, however short its cell.
      if ((between_axes(to) & ~axes) != 0 || (to.j != 0 && n.j == cells.j) ||
          (to.k != 0 && n.k == cells.k))
        continue;
      auto pull = greater(collapsed[Around::place_of(to)], zero);
      if (to.i != 0) pull = if_at(n, 0, cells.i, T{0}, pull);
      // A neighbour on the far side belongs to the next cell, whose near corners are our far ones.
      const int next_cell = (in_cell.i + to.i == ratio.i ? 1 : 0) |
                            (in_cell.j + to.j == ratio.j ? 2 : 0) |
                            (in_cell.k + to.k == ratio.k ? 4 : 0);
      for_each_corner(axes & ~next_cell, [&](int corner, Offset /*to*/) {
        sums[corner | next_cell] += pull * weights(n.moved(to), place_of_corner(corner, ratio));
      });
      total += pull;
    }
    for_each_corner(axes, [&](int corner, Offset /*to*/) {
      const int place = place_of_corner(corner, ratio);
      weights.set(n, place, total > 0 ? sums[corner] / total : weights(n, place));
    });
  }

  void declare(Access& access) const {
    stencil.declare(access.reads_around(weights).writes(weights).flops(8 * corners));
  }
};

template <class Stage>
struct NodeByNode {
  static constexpr const char* label = Stage::label;
  Stage stage;
  KOKKOS_INLINE_FUNCTION void operator()(Node n) const { stage(n); }
  void declare(Access& access) const { stage.declare(access); }
};

template <class T>
struct Transpose {
  using Scalar = T;
  static constexpr const char* label = "miniOC::Transfer::transpose";
  TapWalk walk;
  Field<T> of_corners;
  Field<T> fine_volumes;
  Volumes<T> of_mesh;
  Field<T> of_taps;
  Field<T> coarse_volumes;
  bool keeps_mesh_volumes;
  Volumes<T> of_coarse_mesh;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    Pack<T, W> total{};
    walk.for_each(n, [&](const TapWalk::Tap<W>& tap) {
      const int corner = corner_of_tap(tap.offset);
      const auto volume =
          fine_volumes.components() > 0 ? fine_volumes(tap.nodes) : of_mesh(tap.nodes);
      const auto share =
          walk.inside<T>(tap, volume * of_corners(tap.nodes, place_of_corner(corner, walk.ratio)));
      of_taps.set(n, tap.number, share);
      total += share;
    });
    const auto cells = static_cast<T>(walk.ratio.i * walk.ratio.j * walk.ratio.k);
    if (keeps_mesh_volumes) total = cells * of_coarse_mesh(n);
    const auto inverse = T{1} / total;
    walk.for_each(n, [&](const TapWalk::Tap<W>& tap) {
      of_taps.set(n, tap.number, inverse * of_taps(n, tap.number));
    });
    coarse_volumes.set(n, 0, total / cells);
  }

  void declare(Access& access) const {
    access.reads_around(of_corners, walk.reach()).reads_around(fine_volumes, walk.reach());
    access.writes(coarse_volumes).flops(4 * walk.count());
  }
};

}  // namespace

/// Coarse edges first, then faces, then cells. Each holds one node when the ratio is 2; longer
/// ones take Gauss-Seidel steps, a parity class at a time.
template <class T>
void find_interpolation(Subgrid& fine, const Diffusion<T>& diffusion, const AxisWeights<T>& linear,
                        const AdaptedWeights<T>& weights) {
  Pass(fine, Operation::setup, fine.nodes)
      .add(StartLinear<T>{linear, weights.of_corners, weights.walk.ratio})
      .widen(fine.plan.halo)
      .run();

  // Gauss-Seidel spreads a corner's weight by about one node a step; these leave little error.
  constexpr int steps_for_each_node = 6;
  const Offset ratio = weights.walk.ratio;
  const int inner_nodes = restriction_reach(ratio);
  const int steps = inner_nodes == 1 ? 1 : steps_for_each_node * inner_nodes;
  const int classes = 1 << fine.dimension;
  Pass pass(fine, Operation::setup);
  diffusion.visit_varying([&](const auto& stencil) {
    using Stage = RelaxWeights<T, std::decay_t<decltype(stencil)>>;
    for (int axis_count = 1; axis_count <= fine.dimension; ++axis_count) {
      const Stage stage{stencil, weights.of_corners, ratio, as_offset(fine.plan.mesh.cells()),
                        axis_count};
      for (int turn = 0; turn < steps * classes; ++turn) {
        const int parities = turn % classes;
        const Colour colour{1U << parities};
        if (inner_nodes > 1) {
          pass.add(NodeByNode<Stage>{stage}, colour);
        } else if (count_of(parities & coarsened_axes(ratio)) == axis_count) {
          pass.add(stage, colour);
        }
      }
    }
  });
  pass.run();
}

template <class T>
void add_transposition(Pass& pass, const Subgrid& fine, const AdaptedWeights<T>& weights,
                       const Field<T>& fine_volumes, const Field<T>& volumes) {
  pass.add_coarse(Transpose<T>{weights.walk, weights.of_corners, fine_volumes,
                               Volumes<T>(fine.plan.mesh), weights.of_taps, volumes,
                               weights.keeps_mesh_volumes, Volumes<T>(fine.coarse_mesh)},
                  weights.under);
}

#define MINIOC_INSTANTIATE(T)                                                            \
  template void find_interpolation(Subgrid&, const Diffusion<T>&, const AxisWeights<T>&, \
                                   const AdaptedWeights<T>&);                            \
  template void add_transposition(Pass&, const Subgrid&, const AdaptedWeights<T>&,       \
                                  const Field<T>&, const Field<T>&);
MINIOC_INSTANTIATE(float)
MINIOC_INSTANTIATE(double)
#undef MINIOC_INSTANTIATE

}  // namespace minioc::detail
