#include "multigrid/smoothers/collective_jacobi.hpp"

namespace minioc::detail {
namespace {

template <class A>
struct JacobiStep {
  using Scalar = typename A::Scalar;
  using Stencil = typename A::StencilType;
  static constexpr const char* label = "miniOC::CollectiveJacobi::relax";
  static constexpr bool runs_seldom = !is_uniform<Stencil>;
  A matrix;
  Field<Scalar> old;
  Field<Scalar> rhs;
  Field<Scalar> next;
  Scalar damping;
  /// Raises the damping to the optimum for each node's own gamma, which the mask makes vary.
  bool optimal;
  bool from_zero;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    auto d = matrix.diagonal(n);
    if constexpr (!Stencil::two_colours_suffice) {
      // Negative conductances would lift the eigenvalues of L / d past 2.
      MINIOC_UNROLL
      for (int s = 0; s < Stencil::neighbours; ++s) {
        d -= lesser(matrix.stencil.conductance(n, s), Pack<Scalar, W>{});
      }
    }
    auto omega = broadcast<W>(damping);
    if (optimal) {
      const auto coupling = matrix.actuation(n) * matrix.observation(n);  // (gamma d)^2
      omega = greater(omega, (Scalar{2} * d * d + coupling) / (Scalar{4} * d * d + coupling));
    }
    if (from_zero) {
      set_pair(next, n, matrix.solve_block(n, d, pair_at(rhs, n)) * omega);
    } else {
      const auto residual = pair_at(rhs, n) - matrix.apply(old, n);
      set_pair(next, n, pair_at(old, n) + matrix.solve_block(n, d, residual) * omega);
    }
  }

  void declare(Access& access) const {
    if (!from_zero) matrix.declare_apply(access.flops(4), old);
    matrix.declare_solve_block(access.reads(rhs).writes(next).flops(optimal ? 7 : 2));
  }
};

}  // namespace

template <class Real>
void CollectiveJacobi<Real>::smooth(Pass& pass, Guess guess) {
  const bool optimal = rule_ != Damping::Rule::fixed;

  level_.with_jacobian([&](const auto& matrix) {
    pass.add(JacobiStep<std::decay_t<decltype(matrix)>>{matrix, level_.correction(), level_.rhs(),
                                                        level_.scratch(), level_.damping, optimal,
                                                        guess == Guess::zero});
  });
  level_.take_scratch_as_correction();
}

template class CollectiveJacobi<float>;
template class CollectiveJacobi<double>;

}  // namespace minioc::detail
