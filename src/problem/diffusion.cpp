#include "problem/diffusion.hpp"

#include "kernel/pass.hpp"

namespace minioc::detail {
namespace {

/// Between the conductances of neighbouring edges. Beyond it, linear interpolation misses the kink
/// in the solution by enough to slow the cycle.
constexpr double largest_smooth_ratio = 1.3;

/// Finite volumes, which are Shortley and Weller's differences next to a short cell. `regular`
/// holds each axis's conductance between cells of full length.
template <class T, int Dim>
UniformStencil<T, Dim> uniform_stencil(const Mesh& mesh, const std::array<double, 3>& regular) {
  UniformStencil<T, Dim> stencil{};
  for (int s = 0; s < 2 * Dim; ++s) {
    const Axis& axis = mesh.axes[s / 2];
    const auto conductance = [&](int node) {
      if (!axis.is_unknown(node)) return regular[s / 2];
      const double width =
          std::abs(axis.position(node + (s % 2 == 0 ? -1 : 1)) - axis.position(node));
      const auto stride = static_cast<double>(axis.stride);
      return width == 0 ? 0 : regular[s / 2] * (stride / width) * (stride / axis.volume(node));
    };
    stencil.towards[s] = {axis, regular[s / 2], conductance};
  }
  return stencil;
}

struct HarmonicEdges {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Diffusion::edges";
  Field<double> kappa;
  Field<double> edges;
  Offset ahead;
  double factor;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    edges.set(n, 0, 2 * factor / (1 / kappa(n) + 1 / kappa(n.moved(ahead))));
  }

  void declare(Access& access) const {
    access.reads(kappa).reads_neighbours(kappa).writes(edges).flops(4);
  }
};

/// Each interior node compares its edges with those of the nodes behind it.
template <class T>
struct CountKinks {
  using Scalar = T;
  static constexpr const char* label = "miniOC::Diffusion::kinks";
  Field<T> edges;

  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<T, W, 1> operator()(Nodes<W> n) const {
    Pack<T, W> kinks{};
    for (int c = 0; c < edges.components(); ++c) {
      const auto own = edges(n, c);
      MINIOC_UNROLL
      for (int axis = 0; axis < 3; ++axis) {
        if (axis == edges.components()) break;
        const auto other = edges(n.moved(Star<3>::offset(2 * axis)), c);
        const auto allowed = static_cast<T>(largest_smooth_ratio) * lesser(own, other);
        kinks = greater(own, other) > allowed ? broadcast<W>(T{1}) : kinks;
      }
    }
    return {{kinks}};
  }

  void declare(Access& access) const {
    access.reads(edges).reads_neighbours(edges).flops(4 * squared(edges.components()));
  }
};

}  // namespace

template <class T>
Diffusion<T> Diffusion<T>::uniform(const Mesh& mesh, double kappa) {
  std::array<double, 3> regular{};
  for (int a = 0; a < mesh.dimension(); ++a) regular[a] = kappa / squared(mesh.spacing()[a]);
  return mesh.dimension() == 2 ? Diffusion(uniform_stencil<T, 2>(mesh, regular))
                               : Diffusion(uniform_stencil<T, 3>(mesh, regular));
}

template <class T>
Diffusion<T> Diffusion<T>::of_edges(const Mesh& mesh, const OwnedField<T>& edges) {
  return mesh.dimension() == 2
             ? Diffusion(EdgeStencil<T, 2>{{}, edges, uniform_stencil<T, 2>(mesh, {1, 1, 1})},
                         edges)
             : Diffusion(EdgeStencil<T, 3>{{}, edges, uniform_stencil<T, 3>(mesh, {1, 1, 1})},
                         edges);
}

template <class T>
Diffusion<T> Diffusion<T>::of_boxes(const Mesh& mesh, const OwnedField<T>& conductances) {
  return mesh.dimension() == 2 ? Diffusion(FullStencil<T, 2>{conductances}, conductances)
                               : Diffusion(FullStencil<T, 3>{conductances}, conductances);
}

template class Diffusion<float>;
template class Diffusion<double>;

Diffusion<double> edge_diffusion(Subgrid& grid, const Field<double>& kappa, double factor) {
  OwnedField<double> edges;
  grid.context.world.agree([&] { edges = {"edge conductances", grid, grid.dimension}; });
  for (int axis = 0; axis < grid.dimension; ++axis) {
    Box starts = grid.nodes;
    --starts.end[axis];
    Pass(grid, Operation::setup, starts)
        .add(HarmonicEdges{kappa, edges.slice(axis), Star<3>::offset(2 * axis + 1),
                           factor / squared(grid.plan.mesh.spacing()[axis])})
        .run();
  }
  return Diffusion<double>::of_edges(grid.plan.mesh, edges);
}

template <class T>
bool are_smooth(Subgrid& grid, const Field<T>& edges) {
  Pass pass(grid, Operation::setup, grid.plan.mesh.interior());
  return sum_over_all_ranks(pass, CountKinks<T>{edges})[0] == 0;
}

template bool are_smooth(Subgrid&, const Field<float>&);
template bool are_smooth(Subgrid&, const Field<double>&);

}  // namespace minioc::detail
