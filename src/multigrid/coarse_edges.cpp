#include "multigrid/coarse_edges.hpp"

namespace minioc::detail {
namespace {

/// A coarse edge takes the mean of the fine ones along it, and of those beside them by their
/// distance. An edge that is not there holds 0.
template <class T>
struct AverageEdges {
  using Scalar = T;
  static constexpr const char* label = "miniOC::Multigrid::average_edges";
  TapWalk walk;
  Field<T> fine;
  Field<T> coarse;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const Pack<T, W> zero{};
    MINIOC_UNROLL
    for (int axis = 0; axis < 3; ++axis) {
      if (axis == fine.components()) break;
      auto sum = zero;
      auto total = zero;
      walk.for_each(n, [&](const TapWalk::Tap<W>& tap) {
        if (tap.offset[axis] < 0) return;
        const Offset hat = walk.hat(tap.offset);
        const auto weight = static_cast<T>(hat[(axis + 1) % 3] * hat[(axis + 2) % 3]);
        const auto edge = walk.inside<T>(tap, fine(tap.nodes, axis));
        sum += weight * edge;
        total += edge > 0 ? broadcast<W>(weight) : zero;
      });
      coarse.set(n, axis,
                 total > 0 ? sum / (total * static_cast<T>(squared(walk.ratio[axis]))) : zero);
    }
  }

  void declare(Access& access) const {
    access.reads_around(fine, walk.reach())
        .writes(coarse)
        .flops(2 * walk.count() * fine.components());
  }
};

/// Where the diffusion jumps, the fine edges of a line conduct in series. The lines beside a coarse
/// edge conduct in parallel, each by the weight that its ends give that edge's.
template <class T>
struct JoinEdges {
  using Scalar = T;
  static constexpr const char* label = "miniOC::Multigrid::join_edges";
  static constexpr bool runs_seldom = true;
  TapWalk walk;
  Field<T> fine;
  Field<T> of_corners;
  Volumes<T> fine_volumes, coarse_volumes;
  Field<T> coarse;

  /// It ends early at the grid's last node.
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<T, W> line(const TapWalk::Tap<W>& tap, int axis) const {
    const Pack<T, W> zero{};
    const Offset ahead = Star<3>::offset(2 * axis + 1);
    SpacedNodes<W> end = tap.nodes;
    auto resistance = zero;
    auto edges = zero;
    const int last = walk.fine_nodes.extent[axis] - 1;
    for (int step = 0; step < walk.ratio[axis] && end.index(axis) < last; ++step) {
      const auto edge = edges == static_cast<T>(step) ? fine(end, axis) : zero;
      resistance += edge > 0 ? 1 / edge : zero;
      edges += edge > 0 ? 1 + zero : zero;
      end = end.moved(ahead);
    }
    const int place = place_of_corner(corner_of_tap(tap.offset), walk.ratio);
    const auto near = of_corners(tap.nodes, place);
    const auto far = edges == static_cast<T>(walk.ratio[axis]) ? of_corners(end, place) : near;
    return edges > 0 ? (near + far) / 2 * edges / resistance : zero;
  }

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const Offset q = walk.ratio;
    for (int axis = 0; axis < fine.components(); ++axis) {
      Pack<T, W> sum{};
      walk.for_each(n, [&](const TapWalk::Tap<W>& tap) {
        if (tap.offset[axis] == 0)
          sum += walk.inside<T>(tap, fine_volumes.across(tap.nodes, axis) * line(tap, axis));
      });
      coarse.set(
          n, axis,
          sum / (coarse_volumes.across(n, axis) * static_cast<T>(q.i * q.j * q.k * q[axis])));
    }
  }

  void declare(Access& access) const {
    access.reads_around(fine, walk.reach()).reads_around(of_corners, walk.reach() + 1);
    access.writes(coarse).flops(4 * walk.count() * fine.components());
  }
};

}  // namespace

template <class T>
void write_coarse_edges(Subgrid& fine, Transfer& transfer, const Field<T>& edges,
                        const Field<T>& coarse) {
  const TapWalk walk{as_offset(fine.plan.ratio), Numbering(fine.nodes)};
  const Field<T> destination = transfer.destination(coarse);
  Pass pass(fine, Operation::setup, fine.nodes);
  if (transfer.is_adapted()) {
    pass.add_coarse(
        JoinEdges<T>{walk, edges, transfer.adapted<T>().of_corners, Volumes<T>(fine.plan.mesh),
                     Volumes<T>(fine.coarse_mesh), destination},
        transfer.under());
  } else {
    pass.add_coarse(AverageEdges<T>{walk, edges, destination}, transfer.under());
  }
  transfer.run_and_gather(pass);
}

template void write_coarse_edges(Subgrid&, Transfer&, const Field<float>&, const Field<float>&);
template void write_coarse_edges(Subgrid&, Transfer&, const Field<double>&, const Field<double>&);

}  // namespace minioc::detail
