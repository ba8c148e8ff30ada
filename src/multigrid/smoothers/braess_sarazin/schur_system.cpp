#include "multigrid/smoothers/braess_sarazin/schur_system.hpp"

#include <stdexcept>

#include "fourier/symbols.hpp"
#include "multigrid/products.hpp"
#include "multigrid/smoothers/braess_sarazin/schur_stages.hpp"

namespace minioc::detail {
namespace {

template <class Real, class Use>
void with_uniform_stencil(const Level<Real>& level, const Use& use) {
  level.diffusion.visit([&](const auto& stencil) {
    using Stencil = std::decay_t<decltype(stencil)>;
    if constexpr (std::is_same_v<Stencil, UniformStencil<Real, Stencil::dimension>>) {
      use(stencil);
    } else {
      throw std::logic_error("the Schur system needs a constant diffusion");
    }
  });
}

/// diag L away from short cells.
template <class Real>
Real regular_diagonal(const Level<Real>& level) {
  Real sum = 0;
  with_uniform_stencil(level, [&](const auto& stencil) {
    for (int axis = 0; axis < stencil.dimension; ++axis)
      sum += 2 * stencil.towards[2 * axis].regular;
  });
  return sum;
}

}  // namespace

template <class Real>
template <class Use>
void SchurSystem<Real>::with_matrix(const Use& use) const {
  with_uniform_stencil(level_, [&](const auto& stencil) {
    SchurMatrix<Real, std::decay_t<decltype(stencil)>::dimension> schur{};
    schur.jacobian = {stencil, level_.actuation, level_.observation, level_.reaction};
    constexpr auto mass_sum = static_cast<Real>(fourier::mass_sum);
    if (lumped_from_ == nullptr) {
      // Beside a short cell L is nearly diagonal, and Q L would reach 8/3 where elsewhere it stays
      // below 16/9. So the excess of diag L counts one and a half times.
      schur.stiffness_slope = Real{1.5} / mass_sum;
      schur.stiffness_offset = Real{-0.5} * regular_diagonal(level_) / mass_sum;
    } else {
      schur.mass = {1, 0, 0};
      schur.stiffness_offset = regular_diagonal(*lumped_from_) / mass_sum;
    }
    schur.diagonal_share = divisor_ == Divisor::diagonal ? 1 : 2;
    schur.coupling_share = divisor_ == Divisor::diagonal ? schur.mass.centre : 1;
    use(schur);
  });
}

template <class Real>
void SchurSystem<Real>::add_residual(Pass& pass) const {
  detail::add_residual(pass, level_, false, false);
}

template <class Real>
void SchurSystem<Real>::add_right_side(Pass& pass, const Field<Real>& residual,
                                       const Field<Real>& g) const {
  with_matrix([&](auto schur) { pass.add(SchurRightSide<decltype(schur)>{schur, residual, g}); });
}

template <class Real>
void SchurSystem<Real>::add(Pass& pass, const Combination<Real>& sum) const {
  with_matrix([&](auto schur) { pass.add(SchurCombine<decltype(schur)>{schur, sum}); });
}

template <class Real>
std::array<double, 3> SchurSystem<Real>::run_products(Pass& pass, const CgState<Real>& cg) const {
  const Real scale = 1 / squared(regular_diagonal(level_));
  std::array<double, 3> products{};
  with_matrix(
      [&](auto schur) { products = pass.run(SchurProducts<decltype(schur)>{schur, cg, scale}); });
  return products;
}

template <class Real>
void SchurSystem<Real>::add_rescaling(Pass& pass, const Field<Real>& from, const Field<Real>& to,
                                      bool divide) const {
  with_matrix(
      [&](auto schur) { pass.add(SchurRescale<decltype(schur)>{schur, from, to, divide}); });
}

template <class Real>
void SchurSystem<Real>::add_update(Pass& pass, const Field<Real>& residual, const Field<Real>& g,
                                   const Field<Real>& x, StateUpdate state, bool from_zero) const {
  with_matrix([&](auto schur) {
    pass.add(SchurUpdate<decltype(schur)>{schur, residual, g, x, level_.correction(),
                                          level_.damping, state == StateUpdate::compensated,
                                          from_zero});
  });
}

template class SchurSystem<float>;
template class SchurSystem<double>;

}  // namespace minioc::detail
