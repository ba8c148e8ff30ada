#pragma once

#include <algorithm>
#include <array>

#include "kernel/lookahead.hpp"
#include "kernel/storage.hpp"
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
    double bytes = 0;
    for (int s = 0; s < count_; ++s) {
      const Stream& stream = streams_[s];
      const double rows = height_ + stream.front - first_new_row(stream);
      const auto row_bytes = stream.field->layout.row * stream.field->value_bytes;
      bytes += rows / stream.ratio.j / stream.ratio.k * static_cast<double>(row_bytes);
    }
    return bytes / height_;
  }

  /// For the tile from `corner` on. It lasts until the next call.
  Lookahead towards(Offset corner) {
    for (int s = 0; s < count_; ++s) {
      const Stream& stream = streams_[s];
      const Storage& field = *stream.field;
      const Offset ratio = stream.ratio;
      const int k = has_planes_ ? corner.k + stream.front : 0;
      const auto row = [&](int j) {
        const Node n = Node::at(corner.i / ratio.i & ~1, ceil_div(corner.j + j, ratio.j),
                                ceil_div(k, ratio.k));
        return reinterpret_cast<std::uintptr_t>(field.memory.data()) +
               (field.layout.row_start(n, 0) + n.half_i) * field.value_bytes;
      };
      const bool is_new_plane = (k + ratio.k - 1) % ratio.k == 0;
      stretches_[s] = {row(first_new_row(stream)), is_new_plane ? row(height_ + stream.front) : 0};
    }
    return {stretches_.data(), stretches_.data() + count_};
  }

 private:
  static constexpr int capacity = 12;
  struct Stream {
    const Storage* field = nullptr;
    int back = 0;
    int front = 0;
    Offset ratio{};
  };

  /// The last tile has left the rows behind this one in the cache, or in 3D the planes behind it.
  int first_new_row(const Stream& stream) const {
    return has_planes_ ? -stream.back : stream.front;
  }

  bool has_planes_;
  int height_;
  std::array<Stream, capacity> streams_;
  std::array<Lookahead::Stretch, capacity> stretches_;
  int count_ = 0;
};

}  // namespace minioc::detail
