#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include "kernel/storage.hpp"
#include "kernel/traversal/lookahead.hpp"
#include "mesh/boxes.hpp"

namespace minioc::detail {

/// The fields that a pass streams through the cache.
class Streams {
 public:
  /// For tiles of `height` rows.
  Streams(int dimension, int height) : has_planes_(dimension == 3), height_(height) {}

  /// Notes that a stage touches `field` from `back` nodes behind a tile to `front` nodes ahead of
  /// it. `ratio` is how much coarser the field's level is. A stream too many is left to the
  /// processor.
  void add(const Storage& field, int back, int front, Offset ratio) {
    for (int s = 0; s < count_; ++s) {
      if (streams_[s].field != &field) continue;
      streams_[s].back = std::max(streams_[s].back, back);
      streams_[s].front = std::max(streams_[s].front, front);
      return;
    }
    if (count_ < capacity) streams_[count_++] = {&field, back, front, ratio};
  }

  /// What a tile finds in no cache, for each of its rows.
  double bytes_a_row() const {
    return bytes_from([&](const Stream& stream) { return first_new_row(stream); }) / height_;
  }
  /// Of the whole rows that the stages have in use at one time, in 2D.
  double bytes_in_use() const {
    return bytes_from([](const Stream& stream) { return -stream.back; });
  }

  /// For the tile from `corner` on, with rows of `width` nodes or else whole ones. It lasts until
  /// the next call.
  Lookahead towards(Offset corner, std::optional<int> width) {
    int stretches = 0;
    for (int s = 0; s < count_; ++s) {
      const Stream& stream = streams_[s];
      const int k = has_planes_ ? corner.k + stream.front : 0;
      if ((k + stream.ratio.k - 1) % stream.ratio.k != 0) continue;  // the last tile's plane
      const int j = corner.j + first_new_row(stream);
      const std::uintptr_t begin = stream.address(corner.i, j, k);
      const std::uintptr_t end = stream.address(corner.i, corner.j + height_ + stream.front, k);
      if (!width) {
        stretches_[stretches++] = {begin, end};
        continue;
      }
      // Each half of each component has a stretch of its own.
      const std::uintptr_t half = stream.field->layout.half * stream.field->value_bytes;
      const std::uintptr_t length = stream.address(corner.i + *width, j, k) - begin;
      for (std::uintptr_t at = begin; at < end && stretches < most_stretches; at += half) {
        stretches_[stretches++] = {at - Lookahead::line_bytes, at + length};
      }
    }
    return {stretches_.data(), stretches_.data() + stretches};
  }

 private:
  static constexpr int capacity = 12;
  static constexpr int most_stretches = 64;
  struct Stream {
    const Storage* field = nullptr;
    int back = 0;
    int front = 0;
    Offset ratio{};

    /// Where the field holds the pass's node (i, j, k), or the even node before it.
    std::uintptr_t address(int i, int j, int k) const {
      const Node n = Node::at(i / ratio.i & ~1, ceil_div(j, ratio.j), ceil_div(k, ratio.k));
      return reinterpret_cast<std::uintptr_t>(field->memory.data()) +
             (field->layout.row_start(n, 0) + n.half_i) * field->value_bytes;
    }
  };

  /// Of each stream's rows from `first_row(stream)` to the last one that a tile touches.
  template <class FirstRow>
  double bytes_from(const FirstRow& first_row) const {
    double bytes = 0;
    for (int s = 0; s < count_; ++s) {
      const Stream& stream = streams_[s];
      const double rows = height_ + stream.front - first_row(stream);
      const auto row_bytes = stream.field->layout.row * stream.field->value_bytes;
      bytes += rows / stream.ratio.j / stream.ratio.k * static_cast<double>(row_bytes);
    }
    return bytes;
  }

  /// The last tile has left the rows behind this one in the cache, or in 3D the planes behind it.
  int first_new_row(const Stream& stream) const {
    return has_planes_ ? -stream.back : stream.front;
  }

  bool has_planes_;
  int height_;
  std::array<Stream, capacity> streams_;
  std::array<Lookahead::Stretch, most_stretches> stretches_;
  int count_ = 0;
};

}  // namespace minioc::detail
