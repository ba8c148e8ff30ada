#pragma once

#include <algorithm>

#include "minioc/grid.hpp"

namespace minioc::detail {

inline Box intersect(const Box& a, const Box& b) {
  Box both;
  for (int axis = 0; axis < 3; ++axis) {
    both.begin[axis] = std::max(a.begin[axis], b.begin[axis]);
    both.end[axis] = std::min(a.end[axis], b.end[axis]);
  }
  return both;
}

/// `box` with `depth` more layers on every side, as far as `limit` allows.
inline Box grow(Box box, int depth, const Box& limit) {
  for (int axis = 0; axis < 3; ++axis) {
    box.begin[axis] -= depth;
    box.end[axis] += depth;
  }
  return intersect(box, limit);
}

inline bool contains(const Box& outer, const Box& inner) {
  return inner.empty() || intersect(outer, inner).count() == inner.count();
}

/// What lies in `outer` beyond one face of `inner`. An edge or a corner goes with its last face.
inline Box beyond_face(const Box& inner, int face, const Box& outer) {
  const int axis = face / 2;
  Box box = inner;
  std::copy_n(outer.begin.begin(), axis + 1, box.begin.begin());
  std::copy_n(outer.end.begin(), axis + 1, box.end.begin());
  if (face % 2 == 0) {
    box.end[axis] = inner.begin[axis];
  } else {
    box.begin[axis] = inner.end[axis];
  }
  return box;
}

/// The nodes of `box` with an even sum of indices, or with `parity` 1 those with an odd one.
inline std::int64_t count_by_parity(const Box& box, int parity) {
  const bool starts_with_one = ((box.begin[0] + box.begin[1] + box.begin[2]) & 1) == parity;
  return (box.count() + (starts_with_one ? 1 : 0)) / 2;
}

/// Rounds up for either sign of `value`.
constexpr int ceil_div(int value, int divisor) {
  return value / divisor + (value % divisor > 0 ? 1 : 0);
}

}  // namespace minioc::detail
