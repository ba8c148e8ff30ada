#pragma once

// What the host knows of a field: its memory, and how deep its halo is valid.

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "kernel/nodes.hpp"
#include "minioc/grid.hpp"

namespace minioc::detail {

struct Subgrid;

/// Where a node lies in memory. A row holds its even-x nodes, then its odd-x nodes, then the same
/// for the next component, so that every access of a red-black step has unit stride.
struct Layout {
  static constexpr int alignment = 16;  ///< Each half of a row starts a pack of floats.
  static constexpr int margin = 128;    ///< Idle lanes may read this far past either end.

  std::int64_t origin = 0;
  std::int64_t plane = 0;
  std::int64_t row = 0;
  std::int64_t half = 0;

  Layout() = default;
  Layout(const Box& box, int components);

  /// The values that such a field takes. In double, since a grid may be too large to count.
  static double size(const Box& box, int components);

  KOKKOS_INLINE_FUNCTION std::int64_t component() const { return 2 * half; }

  template <int W>
  KOKKOS_INLINE_FUNCTION std::int64_t row_start(const Nodes<W>& n, int component) const {
    return shift(n, component) + own_half_row(n);
  }
  // Of that sum, the first term is the same wherever a stage is, and the second for all that it
  // reads there.
  template <int W>
  KOKKOS_INLINE_FUNCTION std::int64_t shift(const Nodes<W>& n, int component) const {
    return origin + n.moved_k * plane + n.moved_j * row + 2 * half * component;
  }
  template <int W>
  KOKKOS_INLINE_FUNCTION std::int64_t own_half_row(const Nodes<W>& n) const {
    return (n.k - n.moved_k) * plane + (n.j - n.moved_j) * row + n.parity * half;
  }
};

/// A set of kinds of node, as bits: the unknowns of each class of a Colour, then the fixed nodes.
using Classes = unsigned;
constexpr Classes fixed_nodes = every_node.classes + 1;
constexpr Classes all_classes = every_node.classes | fixed_nodes;

/// The layers of one component's halo that hold their owners' values. Each kind of node has its
/// own count, since a stage on one colour leaves the others as they were.
class HaloDepth {
 public:
  int least(Classes classes) const {
    int depth = INT8_MAX;
    for (std::size_t n = 0; n < layers_.size(); ++n) {
      if ((classes >> n & 1U) != 0) depth = std::min<int>(depth, layers_[n]);
    }
    return depth;
  }
  bool is_stale() const { return layers_ == decltype(layers_){}; }

  void set(Classes classes, int depth) {
    for (std::size_t n = 0; n < layers_.size(); ++n) {
      if ((classes >> n & 1U) != 0) layers_[n] = static_cast<std::uint8_t>(depth);
    }
  }
  void raise_to(Classes classes, int depth) {
    for (std::size_t n = 0; n < layers_.size(); ++n) {
      if ((classes >> n & 1U) != 0)
        layers_[n] = std::max(layers_[n], static_cast<std::uint8_t>(depth));
    }
  }

  void limit_to(int depth) {
    for (auto& layers : layers_) layers = std::min(layers, static_cast<std::uint8_t>(depth));
  }

 private:
  std::array<std::uint8_t, 9> layers_{};
};

struct Storage {
  /// Zeros on `box`, or a copy of `values` on the host. `grid` is null for a table or a buffer,
  /// which has no halo. Throws ResourceError on this rank alone.
  Storage(const std::string& label, Subgrid* grid, const Box& box, int components, int value_bytes,
          const void* values = nullptr);

  int components() const { return static_cast<int>(halo.size()); }

  std::string label;
  Subgrid* grid;
  Layout layout;
  int value_bytes;
  double nodes;
  Kokkos::View<char*, MemorySpace> memory;

  std::vector<HaloDepth> halo;  ///< Of each component.
  /// Grows with each write, so that what was derived from the field can tell when it is outdated.
  std::int64_t version = 0;
};

/// Some components of a field.
struct FieldPart {
  Storage* storage;
  int first;
  int count;

  bool operator==(const FieldPart& other) const {
    return storage == other.storage && first == other.first && count == other.count;
  }
  bool has(const Storage& field, int component) const {
    return storage == &field && component >= first && component < first + count;
  }
  bool overlaps(const FieldPart& other) const {
    return storage == other.storage && first < other.first + other.count &&
           other.first < first + count;
  }
  /// Records a write that leaves `depth` valid layers of the halo.
  void mark_written(int depth) const {
    ++storage->version;
    for (int c = first; c < first + count; ++c) storage->halo[c].set(all_classes, depth);
  }
};

}  // namespace minioc::detail
