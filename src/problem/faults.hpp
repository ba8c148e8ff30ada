#pragma once

// Finds where data break a rule, for a message that names the place. All of it is collective.

#include <optional>
#include <string>

#include "kernel/field.hpp"
#include "kernel/loop.hpp"

namespace minioc::detail {

template <class Fault>
struct LeastFaultyNode {
  Fault fault;
  Numbering numbering;
  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k, std::int64_t& least) const {
    if (fault(i, j, k)) least = lesser(least, numbering(i, j, k));
  }
};

/// Among `nodes`. It is the same on any number of ranks.
template <class Fault>
std::optional<Offset> first_fault(const Subgrid& grid, const Box& nodes, const Fault& fault) {
  const Numbering numbering(grid.nodes);
  auto least = static_cast<double>(reduce_nodes<Kokkos::Min<std::int64_t>>(
      grid.context, "miniOC::Sampling::check", intersect(grid.owned, nodes),
      LeastFaultyNode<Fault>{fault, numbering}));
  grid.context.world.min(&least, 1);
  if (least >= static_cast<double>(grid.nodes.count())) return std::nullopt;
  return numbering.node(static_cast<std::int64_t>(least));
}

double value_at(const Subgrid& grid, const Coefficient<double>& field, Offset node);

/// Such as " at x = 0.5, y = 1".
std::string place(const Grid& geometry, Offset node);

/// Throws InputError at the first point where the target counts and is not finite.
void check_observed(const Subgrid& grid, const Grid& geometry, const Coefficient<double>& target,
                    const Coefficient<double>& weight);

/// Throws InputError at the first of `nodes` where lower > upper. The keys are `prefix` and then
/// those two words.
void check_bounds(const Subgrid& grid, const Grid& geometry, const Box& nodes,
                  const std::string& prefix, const Coefficient<double>& lower,
                  const Coefficient<double>& upper);

}  // namespace minioc::detail
