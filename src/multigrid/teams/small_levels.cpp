#include "multigrid/teams/small_levels.hpp"

#include "kernel/fill.hpp"
#include "kernel/traversal/team_kernel.hpp"
#include "multigrid/direct_steps.hpp"
#include "multigrid/linear_stages.hpp"
#include "multigrid/smoothers/relax.hpp"
#include "multigrid/transfer/adapted_stages.hpp"
#include "multigrid/transfer/stages.hpp"

namespace minioc::detail {
namespace {

template <class... Items>
struct List {};

template <class... First, class... Second>
List<First..., Second...> operator+(List<First...> /*first*/, List<Second...> /*second*/) {
  return {};
}

/// With `plain`, the plain cases too. They pay where the stencil is uniform.
template <bool plain, class Stage>
using Cases = std::conditional_t<plain && has_plain_case<Stage>,
                                 List<TeamStage<Stage, false>, TeamStage<Stage, true>>,
                                 List<TeamStage<Stage, false>>>;
template <bool plain, class... Stage>
using Stages = decltype((Cases<plain, Stage>{} + ... + List<>{}));

template <class T, class Stencil>
auto steps_with() {
  using A = Jacobian<T, Stencil>;
  constexpr bool plain = is_uniform<Stencil>;
  const auto common = Stages<plain, Relax<A, Known::all>, Residual<A>, WriteRows<A>>{};
  if constexpr (Stencil::two_colours_suffice) {
    return common + Stages<plain, Relax<A, Known::none>, Relax<A, Known::neighbours>,
                           ResidualOfNeighbours<A>>{};
  } else {
    return common;
  }
}

template <class T, bool plain>
auto common_steps() {
  return Stages<plain, Restrict<T, true, 1>, Restrict<T, true, 2>, Interpolate<T, 2, true, 2>,
                Restrict<T, false, 1>, Restrict<T, false, 2>, Interpolate<T, 2, false, 2>,
                Fill<T>>{} +
         List<Factor, Substitute<T>>{};
}

template <class... Steps>
const BatchKernel& kernel_of(List<Steps...> /*steps*/) {
  static const BatchKernel kernel{&TeamKernel<Steps...>::kind_of, &TeamKernel<Steps...>::launch};
  return kernel;
}

/// One kernel for all would be too large for nvcc to inline, and would then spill registers.
template <class T, int Dim>
const BatchKernel& kernel_in(bool diffusion_varies) {
  if (!diffusion_varies)
    return kernel_of(steps_with<T, UniformStencil<T, Dim>>() + common_steps<T, true>());
  return kernel_of(steps_with<T, EdgeStencil<T, Dim>>() + steps_with<T, FullStencil<T, Dim>>() +
                   Stages<false, InterpolateAdapted<T, T, true>, InterpolateAdapted<T, T, false>,
                          RestrictAdapted<T, T>>{} +
                   common_steps<T, false>());
}

}  // namespace

template <class Real>
const BatchKernel& small_levels_kernel(int dimension, bool diffusion_varies) {
  return dimension == 2 ? kernel_in<Real, 2>(diffusion_varies)
                        : kernel_in<Real, 3>(diffusion_varies);
}

template const BatchKernel& small_levels_kernel<float>(int, bool);
template const BatchKernel& small_levels_kernel<double>(int, bool);

}  // namespace minioc::detail
