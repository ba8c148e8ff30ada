#pragma once

#include <algorithm>
#include <array>
#include <bitset>

#include "kernel/pack.hpp"

namespace minioc::detail {

struct Offset {
  int i, j, k;
  KOKKOS_INLINE_FUNCTION int operator[](int axis) const {
    return axis == 0 ? i : axis == 1 ? j : k;
  }
};

inline Offset as_offset(const std::array<int, 3>& values) {
  return {values[0], values[1], values[2]};
}

/// `inside` in the lanes from `first` to before `last`, `outside` in the others.
template <class T, int W>
KOKKOS_INLINE_FUNCTION Pack<T, W> blend_lanes(int first, int last, Pack<T, W> inside,
                                              Pack<T, W> outside) {
  const auto lane = lane_numbers<T, W>();
  const auto from_first = lane >= static_cast<T>(first) ? inside : outside;
  return lane < static_cast<T>(last) ? from_first : outside;
}

/// Some of a pack's lanes: all of them, unless it is made otherwise.
template <int W>
class Lanes {
 public:
  Lanes() = default;
  /// Those of the pack at `start` that lie from `begin` to before `end`.
  static Lanes within(int start, int begin, int end) {
    // As two comparisons, a compiler would make a second copy of the stage's loop.
    const auto whole_starts = static_cast<unsigned>(std::max(end - begin - W + 1, 0));
    return {begin - start, end - start, static_cast<unsigned>(start - begin) < whole_starts};
  }
  /// The same for a loop in which few packs are whole, and a mask costs less than the test.
  static Lanes masked(int start, int begin, int end) { return {begin - start, end - start, false}; }

  KOKKOS_INLINE_FUNCTION bool needs_mask() const { return !known_whole_; }
  template <class T>
  KOKKOS_INLINE_FUNCTION Pack<T, W> blend(Pack<T, W> inside, Pack<T, W> outside) const {
    return blend_lanes<T, W>(first_, last_, inside, outside);
  }

 private:
  Lanes(int first, int last, bool whole) : first_(first), last_(last), known_whole_(whole) {}

  int first_ = 0;
  int last_ = W;
  bool known_whole_ = true;
};

/// What a kernel works on at once: the W nodes (i, j, k), (i + 2, j, k), ... in global indices.
/// They share a colour, and lie side by side in memory.
template <int W>
struct Nodes {
  int half_i;  ///< i / 2 of the first lane, but for `ahead`
  int parity;  ///< i % 2
  int j;
  int k;
  Lanes<W> written{};  ///< At the ends of a row, not all.
  /// Every lane to be written lies inside the grid, between cells of full length. The loop
  /// over such packs is compiled apart, so that the tests for the exceptions drop out of it.
  bool regular = false;
  /// How far a GPU thread has come in its run: an even number to add to `half_i`. Kept apart, it
  /// leaves the rest of every address the same for the whole run.
  int ahead = 0;
  /// What moved() has added to `j` and `k`. Kept apart, it lets all the neighbours in a field share
  /// the address of the stage's own row.
  int moved_j = 0;
  int moved_k = 0;

  KOKKOS_INLINE_FUNCTION static Nodes at(int i, int j, int k) { return {i >> 1, i & 1, j, k}; }

  KOKKOS_INLINE_FUNCTION int i() const { return 2 * (half_i + ahead) + parity; }
  KOKKOS_INLINE_FUNCTION int index(int axis) const { return axis == 0 ? i() : axis == 1 ? j : k; }

  KOKKOS_INLINE_FUNCTION Nodes moved(Offset by) const {
    Nodes n{half_i, parity, j + by.j, k + by.k};
    n.ahead = ahead;
    n.moved_j = moved_j + by.j;
    n.moved_k = moved_k + by.k;
    if (by.i == 0) return n;
    n.half_i += (parity + by.i) >> 1;
    n.parity = (parity + by.i) & 1;
    return n;
  }
  /// The same nodes in a table over x.
  KOKKOS_INLINE_FUNCTION Nodes along_x() const {
    Nodes n{half_i, parity, 0, 0};
    n.ahead = ahead;
    return n;
  }

  static constexpr int width = W;
  /// Along x, from one lane to the next.
  KOKKOS_INLINE_FUNCTION static int lane_distance() { return 2; }
};

using Node = Nodes<1>;

/// Every `spacing`-th of the nodes that lie side by side from `first` on: those under a pack of a
/// coarser level. They can be read, but not written.
template <int W>
struct SpacedNodes {
  static constexpr int width = W;
  static constexpr bool regular = false;
  Node first;
  int spacing;

  KOKKOS_INLINE_FUNCTION int lane_distance() const { return 2 * spacing; }
  KOKKOS_INLINE_FUNCTION int index(int axis) const { return first.index(axis); }
  KOKKOS_INLINE_FUNCTION SpacedNodes moved(Offset by) const { return {first.moved(by), spacing}; }
};

/// `yes` in the lanes of `n` whose index along `axis` is `wanted`, and `no` in the others.
template <class T, class At>
KOKKOS_INLINE_FUNCTION Pack<T, At::width> if_at(const At& n, int axis, int wanted, T yes,
                                                Pack<T, At::width> no) {
  constexpr int W = At::width;
  if (axis != 0 || W == 1) return n.index(axis) == wanted ? broadcast<W>(yes) : no;
  const auto distance = static_cast<T>(wanted - n.index(0));
  return static_cast<T>(n.lane_distance()) * lane_numbers<T, W>() == distance ? broadcast<W>(yes)
                                                                              : no;
}

/// A set of nodes that depends on the parities of i, j and k alone: a bit for each of the eight.
struct Colour {
  unsigned classes;

  KOKKOS_INLINE_FUNCTION bool has(int i, int j, int k) const {
    return ((classes >> ((i & 1) | (j & 1) << 1 | (k & 1) << 2)) & 1U) != 0;
  }
  /// The nodes that lie an odd step away along the axes whose bits are set in `axes`.
  Colour flipped(unsigned axes) const {
    unsigned moved = 0;
    for (unsigned parities = 0; parities < 8; ++parities) {
      moved |= (classes >> parities & 1U) << (parities ^ axes);
    }
    return {moved};
  }
  double share(int dimension) const {
    const int count = 1 << dimension;
    return static_cast<double>(std::bitset<8>(classes & ((1U << count) - 1)).count()) / count;
  }
};

constexpr Colour every_node{0xFF};
constexpr Colour red{0x69};  // i + j + k is even
constexpr Colour black{0x96};

}  // namespace minioc::detail
