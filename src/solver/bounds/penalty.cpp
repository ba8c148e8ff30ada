#include "solver/bounds/penalty.hpp"

#include <cfloat>
#include <cmath>
#include <utility>

namespace minioc::detail {
namespace {

/// Of each change in the strength, and of the distances that call for none.
constexpr double ratio = 10;
/// A pull spreads over strength^(-1/4) nodes, and this one over about a coarse cell.
constexpr double first_strength = 1 / (ratio * ratio);
/// Of the nodes along an axis. So few give way easily, and the cycle works far better if their pull
/// is weak again.
constexpr double lone_share = 1.0 / 8;

}  // namespace

/// The weakest pull spreads over the whole grid.
Penalty::Penalty(const Mesh& mesh)
    : cells_(std::max({mesh.axes[0].cells, mesh.axes[1].cells, mesh.axes[2].cells})),
      weakest_(std::min(first_strength, 1 / squared(squared(cells_)))),
      strength_(first_strength) {}

void Penalty::note_acceptance(const ContactChange& now, double least_distance) {
  has_been_firm_ = has_been_firm_ || strength_ >= 1;
  const double before = std::exchange(distance_, now.distance);
  if (now.held + now.caught == 0) return;
  if (!has_been_firm_) {
    strength_ = std::min(ratio * strength_, 1.0);
  } else if (now.is_steady() && now.held <= lone_share * cells_ && strength_ <= ratio &&
             !std::exchange(has_been_eased_, true)) {
    strength_ = 1 / ratio;
    distance_ = HUGE_VAL;
  } else if (now.distance > std::max(before / ratio, least_distance)) {
    // A contact that is on the move and still closing would be frozen by a leap.
    const bool is_calm = now.is_steady() || now.distance > Patience::progress * before;
    strength_ *= is_calm ? ratio : 2;
  }
}

/// A move that is shorter than the first pull is weak catches only a few nodes.
void Penalty::note_move(double length) {
  if (length < first_strength) strength_ = std::max(weakest_, strength_ / ratio);
}

bool Penalty::is_spent() const { return strength_ * DBL_EPSILON > 1; }

}  // namespace minioc::detail
