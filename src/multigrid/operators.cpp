#include "multigrid/operators.hpp"

#include "kernel/fill.hpp"
#include "multigrid/galerkin.hpp"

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

/// The level's own memory, if that has so many components. Collective.
template <class Real>
OwnedField<Real> memory_for(Level<Real>& level, int components) {
  OwnedField<Real> memory = std::exchange(level.diffusion, {}).memory();
  if (memory.components() == components) return memory;
  memory = {};
  level.grid.context.world.agree([&] { memory = {"conductances", level.grid, components}; });
  return memory;
}

template <class Real>
Diffusion<Real> in_precision_of(Level<Real>& level, const Diffusion<double>& given) {
  if constexpr (std::is_same_v<Real, double>) {
    return given;
  } else {
    const OwnedField<Real> edges = memory_for(level, level.grid.dimension);
    Pass(level.grid, Operation::setup, level.grid.nodes)
        .add(Copy<double, Real>{given.memory(), edges})
        .run();
    return Diffusion<Real>::of_edges(level.grid.plan.mesh, edges);
  }
}

template <class Real>
Diffusion<Real> averaged(const Level<Real>& fine, Transfer& transfer, Level<Real>& coarse) {
  const OwnedField<Real> edges = memory_for(coarse, coarse.grid.dimension);
  const TapWalk walk{as_offset(fine.grid.plan.ratio), Numbering(fine.grid.nodes)};
  Pass pass(fine.grid, Operation::setup, fine.grid.nodes);
  pass.add_coarse(
      AverageEdges<Real>{walk, fine.diffusion.memory(), transfer.destination<Real>(edges)},
      transfer.under());
  transfer.run_and_gather(pass);
  return Diffusion<Real>::of_edges(coarse.grid.plan.mesh, edges);
}

}  // namespace

template <class Real>
void build_diffusion(Hierarchy& hierarchy, const Discretization& finest, Coarsening coarsening,
                     std::deque<Level<Real>>& levels) {
  for (Transfer& transfer : hierarchy.transfers) transfer.stop_adapting();
  if (!finest.diffusion_varies) {
    for (Level<Real>& level : levels) {
      level.diffusion =
          Diffusion<Real>::uniform(level.grid.plan.mesh, finest.mean_kappa / finest.unit);
    }
    return;
  }

  levels[0].diffusion = in_precision_of(levels[0], finest.diffusion);
  bool smooth = coarsening == Coarsening::by_data && !finest.diffusion_is_rough;
  for (int l = 0; l < hierarchy.coarsest(); ++l) {
    const Level<Real>& fine = levels[l];
    Level<Real>& coarse = levels[l + 1];
    Transfer& transfer = hierarchy.transfers[l];
    smooth = smooth && (l == 0 || are_smooth<Real>(fine.grid, fine.diffusion.memory()));
    if (smooth) {
      coarse.diffusion = averaged(fine, transfer, coarse);
      continue;
    }
    transfer.adapt(fine.diffusion, l > 0 ? &hierarchy.transfers[l - 1] : nullptr);
    const int neighbours = fine.grid.dimension == 2 ? FullStencil<Real, 2>::neighbours
                                                    : FullStencil<Real, 3>::neighbours;
    const OwnedField<Real> conductances = memory_for(coarse, neighbours);
    write_galerkin_product<Real>(fine.grid, transfer, fine.diffusion, conductances);
    coarse.diffusion = Diffusion<Real>::of_boxes(coarse.grid.plan.mesh, conductances);
  }
}

template void build_diffusion(Hierarchy&, const Discretization&, Coarsening,
                              std::deque<Level<float>>&);
template void build_diffusion(Hierarchy&, const Discretization&, Coarsening,
                              std::deque<Level<double>>&);

}  // namespace minioc::detail
