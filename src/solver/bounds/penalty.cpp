#include "solver/bounds/penalty.hpp"

#include <cmath>
#include <utility>

namespace minioc::detail {
namespace {

// Strengths. At 1, a node's pull equals what its neighbours' controls can do to it.
constexpr double first_strength = 0.01;  ///< It spreads over about as many nodes as a coarse cell.
constexpr double firm = 1;
constexpr double firmest = 1e12;
/// A few lone nodes give way so easily that this closes their gap, and the cycle works far better.
constexpr double for_lone_nodes = 0.1;
constexpr double lone_nodes_on_an_axis = 1.0 / 8;

constexpr double large_step = 10;
constexpr double small_step = 2;     ///< While the contact is on the move.
constexpr double calm_share = 0.02;  ///< Of the held nodes that change.
// What a round leaves of the gap.
constexpr double slow_closing = 0.1;
constexpr double no_closing = 0.8;
/// Shorter moves of the anchor catch only a few nodes each.
constexpr double tiny_move = 0.01;

constexpr double close_share_of_cost = 1e-4;
/// For the verdict that no control is feasible: see docs/constraints.md.
constexpr double hopeless_multiple_of_cost = 1e4;
constexpr double stagnant_change = 0.01;

}  // namespace

Penalty::Penalty(const Mesh& mesh, std::optional<double> strength)
    : cells_(std::max({mesh.axes[0].cells, mesh.axes[1].cells, mesh.axes[2].cells})),
      weakest_(std::min(first_strength, std::pow(cells_, -4))),
      strength_(strength.value_or(first_strength)) {}

/// A pull spreads over strength^(-1/4) nodes, and the state bends by a violation within the square
/// root of that over the bend.
void Penalty::start(const ContactChange& now) {
  if (now.caught > 0 && strength_ <= first_strength) {
    strength_ = std::clamp(std::pow(now.bend / now.caught_gap, 2), weakest_, first_strength);
  }
}

void Penalty::note_acceptance(const ContactChange& now) {
  has_been_firm_ = has_been_firm_ || strength_ >= firm;
  before_ = std::exchange(now_, now);
  if (now.held + now.caught > 0) strength_ = next_strength(now);
}

double Penalty::next_strength(const ContactChange& now) {
  if (is_steady() && has_been_firm_ && !has_been_eased_ && strength_ <= large_step * firm &&
      now.held <= lone_nodes_on_an_axis * cells_) {
    has_been_eased_ = true;
    before_.reset();
    return for_lone_nodes;
  }
  if (strength_ < firm && !(has_been_eased_ && is_steady()))
    return std::min(firm, large_step * strength_);

  const bool is_closed = now.gap <= std::max(1e-9 * now.bend, 1e-14 * now.state);
  if (!before_ || is_closed || now.gap <= slow_closing * before_->gap) return strength_;
  const bool is_calm = now.caught + now.released <= calm_share * now.held;
  return std::min(
      firmest,
      strength_ * (is_calm || now.gap > no_closing * before_->gap ? large_step : small_step));
}

void Penalty::note_move(double length) {
  if (length < tiny_move) strength_ = std::max(weakest_, strength_ / large_step);
}

bool Penalty::is_close() const {
  return now_->held + now_->caught == 0 ||
         (has_been_firm_ && std::abs(now_->work) <= close_share_of_cost * now_->cost);
}

bool Penalty::proves_infeasible() const {
  if (!before_ || !(now_->work > hopeless_multiple_of_cost * now_->cost)) return false;
  const bool outgrows_cost = now_->work * before_->cost >= small_step * before_->work * now_->cost;
  return outgrows_cost &&
         std::abs(now_->violation - before_->violation) < stagnant_change * now_->violation;
}

}  // namespace minioc::detail
