#pragma once

#include <functional>
#include <string>

#include "kernel/subgrid.hpp"
#include "minioc/problem.hpp"

namespace minioc::detail {

/// What a field's values must be. Only the last allows NaN.
enum class Rule { finite, positive, non_negative, below_infinity, above_minus_infinity, anything };

/// Calls `use(block, values)` for blocks that tile this rank's `nodes`. `values` is in device
/// memory, with x running fastest. No block is large, so no field exists twice. Collective.
void for_each_sample(const Subgrid& grid, const Grid& geometry, const Box& nodes, const Data& data,
                     const std::function<void(const Box&, const double*)>& use);

/// Throws InputError with `key` and the first of `nodes` at which `field` breaks the rule.
/// Collective.
void require_rule(const Subgrid& grid, const Grid& geometry, const Box& nodes,
                  const Coefficient<double>& field, const std::string& key, Rule rule);

/// Stores `data` at `nodes` of `field`, requires the rule there, and returns its mean magnitude.
/// Collective.
double sample(Subgrid& grid, const Grid& geometry, const Box& nodes, const Data& data,
              const std::string& key, Rule rule, OwnedCoefficient<double>& field);

}  // namespace minioc::detail
