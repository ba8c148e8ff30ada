#pragma once

#include "kernel/pass.hpp"
#include "multigrid/transfer/walk.hpp"
#include "problem/diffusion.hpp"

namespace minioc::detail {

/// What a restriction carries.
enum class Restricted {
  load,      ///< Its integral is kept.
  red_load,  ///< The same, with black nodes taken as zero.
  value,     ///< A constant is kept.
};

/// Transfers that follow the diffusion, after Dendy's black box multigrid: a fine node takes after
/// the coarse nodes to which it is well connected. Across a jump, linear interpolation would tie
/// the two sides together on every coarser level.
template <class Weight>
struct AdaptedWeights {
  /// At each fine node, the weights of the corners of its coarse cell. Bit a of a corner's number
  /// is set at the far end of axis a, and place_of_corner() gives its component.
  OwnedField<Weight> of_corners;
  /// A table of the transpose, with the volumes: for each tap of `walk`, its share in the coarse
  /// node.
  OwnedField<Weight> of_taps;
  /// What each coarse node stands for, in cells of its level.
  OwnedField<Weight> coarse_volumes;
  TapWalk walk;
  Box under;  ///< The coarse nodes to restrict to.
  /// As a stencil of edges needs. Else a node stands for what takes after it, and only then is
  /// restriction an average.
  bool keeps_mesh_volumes;
};

/// Sets `weights.of_corners`. `linear` holds the weights of plain interpolation.
template <class Weight>
void find_interpolation(Subgrid& fine, const Diffusion<Weight>& diffusion,
                        const AxisWeights<Weight>& linear, const AdaptedWeights<Weight>& weights);

/// Adds the stage that sets `weights.of_taps`, and writes the coarse volumes to `volumes`. The fine
/// ones are those of the mesh where `fine_volumes` is empty.
template <class Weight>
void add_transposition(Pass& pass, const Subgrid& fine, const AdaptedWeights<Weight>& weights,
                       const Field<Weight>& fine_volumes, const Field<Weight>& volumes);

template <class T, class Weight>
void add_adapted_restriction(Pass& pass, const AdaptedWeights<Weight>& weights,
                             const Field<T>& fine, const Field<T>& coarse, Restricted what);

template <class T, class Weight>
void add_adapted_interpolation(Pass& pass, const AdaptedWeights<Weight>& weights,
                               const Field<T>& coarse, const Field<T>& fine, Colour colour,
                               T factor);

}  // namespace minioc::detail
