#include "multigrid/products.hpp"

#include <cmath>

#include "multigrid/linear_stages.hpp"

namespace minioc::detail {
namespace {

template <class A>
struct ResidualNorm {
  using Scalar = typename A::Scalar;
  static constexpr const char* label = "miniOC::Multigrid::residual_norm";
  static constexpr bool runs_seldom = true;
  A matrix;
  Field<Scalar> v;
  Field<Scalar> rhs;

  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<Scalar, W, 1> operator()(Nodes<W> n) const {
    const auto residual = pair_at(rhs, n) - matrix.apply(v, n);
    return {{squared(residual.y) + squared(residual.p)}};
  }
  void declare(Access& access) const { matrix.declare_apply(access.reads(rhs).flops(6), v); }
};

template <class A>
struct RowWeights {
  using Scalar = typename A::Scalar;
  static constexpr const char* label = "miniOC::Krylov::row_weights";
  A matrix;
  Field<Scalar> weights;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const auto d = matrix.diagonal(n);
    set_pair(weights, n,
             {Scalar{1} / squared(d + matrix.actuation(n)),
              Scalar{1} / squared(d + matrix.observation(n))});
  }
  void declare(Access& access) const { matrix.declare_solve_block(access.writes(weights)); }
};

}  // namespace

template <class Real>
void add_product(Pass& pass, const Level<Real>& level, const Field<Real>& v,
                 const Field<Real>& product) {
  level.with_jacobian([&](const auto& matrix) {
    pass.add(Residual<std::decay_t<decltype(matrix)>>{matrix, v, {}, product, false});
  });
}

template <class Real>
Field<Real> add_residual(Pass& pass, const Level<Real>& level, bool in_red,
                         bool after_one_step_from_zero) {
  const Field<Real> residual = in_red ? level.correction() : level.scratch();
  level.with_jacobian([&](const auto& matrix) {
    using A = std::decay_t<decltype(matrix)>;
    if constexpr (A::StencilType::two_colours_suffice) {
      if (in_red && after_one_step_from_zero) {
        pass.add(ResidualOfNeighbours<A>{matrix, residual, level.rhs(), level.over_relaxation},
                 red);
        return;
      }
    }
    pass.add(Residual<A>{matrix, level.correction(), level.rhs(), residual},
             in_red ? red : every_node);
  });
  return residual;
}

template <class Real>
double residual_norm(const Level<Real>& level) {
  Pass pass(level.grid, Operation::residual);
  double square = 0;
  level.with_jacobian([&](const auto& matrix) {
    using Stage = ResidualNorm<std::decay_t<decltype(matrix)>>;
    square = pass.run(Stage{matrix, level.correction(), level.rhs()})[0];
  });
  return std::sqrt(square);
}

template <class Real>
void write_row_weights(const Level<Real>& level, const Field<Real>& weights) {
  Pass pass(level.grid, Operation::krylov);
  level.with_jacobian([&](const auto& matrix) {
    pass.add(RowWeights<std::decay_t<decltype(matrix)>>{matrix, weights});
  });
  pass.run();
}

#define MINIOC_INSTANTIATE(T)                                                          \
  template void add_product(Pass&, const Level<T>&, const Field<T>&, const Field<T>&); \
  template Field<T> add_residual(Pass&, const Level<T>&, bool, bool);                  \
  template double residual_norm(const Level<T>&);                                      \
  template void write_row_weights(const Level<T>&, const Field<T>&);
MINIOC_INSTANTIATE(float)
MINIOC_INSTANTIATE(double)
#undef MINIOC_INSTANTIATE

}  // namespace minioc::detail
