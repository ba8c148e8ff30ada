#pragma once

#include "solver/bounds/contact.hpp"

namespace minioc::detail {

/// Chooses how firmly the held nodes are pulled to their bounds. At a strength of 1, a node's pull
/// equals what its neighbours' controls can do to it. A weak pull spreads over many nodes, lets the
/// contact move far in a step, and suits the cycle. A firm one closes the distance sooner.
class Penalty {
 public:
  explicit Penalty(const Mesh& mesh);

  /// The solution and its multiplier were taken. Nothing is gained below `least_distance`.
  void note_acceptance(const ContactChange& now, double least_distance);
  /// They were not, and the anchor went `length` of the way.
  void note_move(double length);
  /// The equations have changed.
  void forget() {
    distance_ = HUGE_VAL;
    has_been_firm_ = has_been_eased_ = false;
  }

  double strength() const { return strength_; }
  bool has_been_firm() const { return has_been_firm_; }
  /// Whether the distance stays, though the rest of the problem is lost in the pull's rounding.
  bool is_spent() const;

 private:
  double cells_;  ///< Along the longest axis.
  double weakest_;
  double strength_;
  double distance_ = HUGE_VAL;
  bool has_been_firm_ = false;
  bool has_been_eased_ = false;
};

}  // namespace minioc::detail
