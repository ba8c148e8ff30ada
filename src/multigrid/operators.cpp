#include "multigrid/operators.hpp"

#include "kernel/fill.hpp"
#include "multigrid/coarse_edges.hpp"
#include "multigrid/galerkin.hpp"

namespace minioc::detail {
namespace {

/// Full stencils cost little on any other level: it is small beside the finest, or fits the cache.
bool is_large(const Subgrid& level, const Subgrid& finest) {
  constexpr std::int64_t least_nodes = 1 << 15;
  return level.nodes.count() >= std::max(finest.nodes.count() / 10, least_nodes);
}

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
  bool smooth = coarsening != Coarsening::galerkin && !finest.diffusion_is_rough;
  for (int l = 0; l < hierarchy.coarsest(); ++l) {
    const Level<Real>& fine = levels[l];
    Level<Real>& coarse = levels[l + 1];
    Transfer& transfer = hierarchy.transfers[l];
    smooth = smooth && (l == 0 || are_smooth<Real>(fine.grid, fine.diffusion.memory()));
    const bool has_edges =
        smooth || (coarsening == Coarsening::thrifty && is_large(coarse.grid, finest.grid));
    if (!smooth)
      transfer.adapt(fine.diffusion, l > 0 ? &hierarchy.transfers[l - 1] : nullptr, has_edges);
    if (has_edges) {
      const OwnedField<Real> edges = memory_for(coarse, coarse.grid.dimension);
      write_coarse_edges<Real>(fine.grid, transfer, fine.diffusion.memory(), edges);
      coarse.diffusion = Diffusion<Real>::of_edges(coarse.grid.plan.mesh, edges);
      continue;
    }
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
