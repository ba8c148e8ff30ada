#include "multigrid/transfer/adapted.hpp"

#include "multigrid/transfer/adapted_stages.hpp"

namespace minioc::detail {

template <class T, class Weight>
void add_adapted_restriction(Pass& pass, const AdaptedWeights<Weight>& weights,
                             const Field<T>& fine, const Field<T>& coarse, Restricted what) {
  pass.add_coarse(
      RestrictAdapted<T, Weight>{fine, coarse, weights.of_taps, weights.walk,
                                 what == Restricted::red_load,
                                 what == Restricted::value && weights.keeps_mesh_volumes},
      weights.under);
}

template <class T, class Weight>
void add_adapted_interpolation(Pass& pass, const AdaptedWeights<Weight>& weights,
                               const Field<T>& coarse, const Field<T>& fine, Colour colour,
                               T factor) {
  const Offset ratio = weights.walk.ratio;
  if (ratio.i == 2) {
    pass.add(InterpolateAdapted<T, Weight, true>{coarse, fine, weights.of_corners, ratio, factor},
             colour);
  } else {
    pass.add(InterpolateAdapted<T, Weight, false>{coarse, fine, weights.of_corners, ratio, factor},
             colour);
  }
}

#define MINIOC_INSTANTIATE(T, Weight)                                                            \
  template void add_adapted_restriction(Pass&, const AdaptedWeights<Weight>&, const Field<T>&,   \
                                        const Field<T>&, Restricted);                            \
  template void add_adapted_interpolation(Pass&, const AdaptedWeights<Weight>&, const Field<T>&, \
                                          const Field<T>&, Colour, T);
MINIOC_INSTANTIATE(float, float)
MINIOC_INSTANTIATE(double, float)
MINIOC_INSTANTIATE(double, double)
#undef MINIOC_INSTANTIATE

}  // namespace minioc::detail
