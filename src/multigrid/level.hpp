#pragma once

#include <utility>

#include "fourier/level_shape.hpp"
#include "problem/diffusion.hpp"
#include "problem/jacobian.hpp"

namespace minioc::detail {

/// The system A correction = rhs on one grid, in the cycle's precision.
/// Ask for a vector when adding a stage: the three trade their memory.
template <class Real>
class Level {
 public:
  explicit Level(Subgrid& grid)
      : grid(grid),
        memory_{{{"correction", grid, 2}, {"residual", grid, 2}}},
        vectors_{memory_[0], memory_[1], {}} {}

  /// Calls `use(A)` with the Jacobian for this level's kind of stencil.
  template <class Use>
  void with_jacobian(const Use& use) const {
    diffusion.visit([&](const auto& stencil) {
      use(Jacobian<Real, std::decay_t<decltype(stencil)>>{stencil, actuation, observation,
                                                          reaction});
    });
  }

  const Field<Real>& correction() const { return vectors_.correction; }
  const Field<Real>& rhs() const { return vectors_.rhs; }
  /// A pair for smoothers and residuals to use within a pass. Absent where red-black needs none.
  const Field<Real>& scratch() const { return vectors_.scratch; }
  void reserve_scratch() {
    if (!memory_[2].allocated()) vectors_.scratch = memory_[2] = {"scratch", grid, 2};
  }

  // For stages that have written a vector's next value to another one.
  void take_scratch_as_correction() { std::swap(vectors_.correction, vectors_.scratch); }
  void take_correction_as_rhs() { std::swap(vectors_.rhs, vectors_.correction); }

  /// Calls `work()` with other fields in the place of the level's own. Returns the field that then
  /// holds the correction, which may be the scratch.
  template <class Work>
  Field<Real> with_vectors(const Field<Real>& rhs, const Field<Real>& correction,
                           const Work& work) {
    const Vectors own = std::exchange(vectors_, {correction, rhs, vectors_.scratch});
    work();
    return std::exchange(vectors_, own).correction;
  }

  Subgrid& grid;
  Diffusion<Real> diffusion;
  /// Set these on the level to be solved. Multigrid::linearize carries them to the coarser ones.
  OwnedCoefficient<Real> actuation;
  OwnedCoefficient<Real> observation;
  OwnedCoefficient<Real> reaction;
  LevelShape shape{};
  /// Of smoothing, before and after the coarse correction.
  int steps_down = 1;
  int steps_up = 1;
  Real damping = 1;
  /// Of the red half of a step on the way down, where the black half is exact.
  Real over_relaxation = 1;

 private:
  struct Vectors {
    Field<Real> correction, rhs, scratch;
  };

  std::array<OwnedField<Real>, 3> memory_;
  Vectors vectors_;
};

}  // namespace minioc::detail
