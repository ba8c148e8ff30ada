#pragma once

#include <deque>
#include <memory>

#include "minioc/options.hpp"
#include "multigrid/hierarchy.hpp"
#include "multigrid/level.hpp"

namespace minioc::detail {

/// What a level's correction holds before a smoothing step.
enum class Guess {
  zero,   ///< nothing: take it as zero, and do not read it
  black,  ///< values at the black nodes only; see Relaxation::exact_on_black
  given,
};

/// A smoother on one level: correction += damping B^-1 (rhs - A correction).
template <class Real>
class Relaxation {
 public:
  Relaxation() = default;
  Relaxation(const Relaxation&) = delete;
  Relaxation& operator=(const Relaxation&) = delete;
  virtual ~Relaxation() = default;

  /// Called when the level's shape has changed.
  virtual void prepare() {}

  /// Adds the stages of one smoothing step. It may run the pass, if it needs a sum.
  virtual void smooth(Pass& pass, Guess guess) = 0;

  /// Whether a step never reads the old red values, and leaves no residual at black nodes.
  /// The cycle then interpolates to black nodes only, and keeps the residual in the red ones.
  virtual bool exact_on_black() const { return false; }
};

template <class Real>
std::unique_ptr<Relaxation<Real>> make_smoother(const Options& options, Hierarchy& hierarchy,
                                                std::deque<Level<Real>>& levels, int level);

/// What the rest of the solver must know of a smoother.
struct SmootherTraits {
  /// It needs a constant diffusion, fixed walls and no reaction.
  bool needs_laplacian;
  bool takes_single_precision;
  /// The paper's smoothers keep its coarsest grid in 2D, so that their rates are the paper's.
  bool is_from_paper;
  /// It adds each node's own coupling to the damping, which the level then gives without one.
  bool damps_node_by_node;
  int storage;  ///< The numbers that it keeps at each node, beyond the level's own fields.
  bool reads_coarser_levels = false;
};

SmootherTraits traits_of_smoother(const Options& options);

}  // namespace minioc::detail
