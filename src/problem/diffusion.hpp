#pragma once

#include <variant>

#include "kernel/subgrid.hpp"
#include "problem/stencil.hpp"

namespace minioc::detail {

/// A level's stencil, whichever kind it is, and the memory that it reads. Copies share that.
template <class T>
class Diffusion {
 public:
  Diffusion() = default;

  static Diffusion uniform(const Mesh& mesh, double kappa);
  /// From what the edges ahead of each node would conduct between cells of full length.
  static Diffusion of_edges(const Mesh& mesh, const OwnedField<T>& edges);
  /// From each node's conductances to the 8 or 26 around it.
  static Diffusion of_boxes(const Mesh& mesh, const OwnedField<T>& conductances);

  /// Calls `use(stencil)`.
  template <class Use>
  decltype(auto) visit(Use&& use) const {
    return std::visit(std::forward<Use>(use), stencil_);
  }

  /// The same, unless the stencil is uniform.
  template <class Use>
  void visit_varying(const Use& use) const {
    visit([&](const auto& stencil) {
      if constexpr (!is_uniform<std::decay_t<decltype(stencil)>>) use(stencil);
    });
  }

  bool varies() const { return memory_.allocated(); }
  /// Empty unless it varies.
  const OwnedField<T>& memory() const { return memory_; }

  bool two_colours_suffice() const {
    return visit([](const auto& stencil) { return stencil.two_colours_suffice; });
  }

 private:
  template <class Stencil>
  explicit Diffusion(const Stencil& stencil, const OwnedField<T>& memory = {})
      : stencil_(stencil), memory_(memory) {}

  std::variant<UniformStencil<T, 2>, UniformStencil<T, 3>, EdgeStencil<T, 2>, EdgeStencil<T, 3>,
               FullStencil<T, 2>, FullStencil<T, 3>>
      stencil_;
  OwnedField<T> memory_;
};

/// `factor` times the finest grid's operator: an edge takes the harmonic mean of its two nodes.
/// Collective.
Diffusion<double> edge_diffusion(Subgrid& grid, const Field<double>& kappa, double factor);

/// Whether neighbouring edges are so alike that a coarser grid can do with their averages.
/// Collective.
template <class T>
bool are_smooth(Subgrid& grid, const Field<T>& edges);

}  // namespace minioc::detail
