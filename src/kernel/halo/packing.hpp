#pragma once

// Copies the nodes of one colour in a box to a message, or back.

#include "kernel/field.hpp"

namespace minioc::detail {

/// In a message, each component has its nodes row by row, with no gap.
struct Parcel {
  Offset begin;
  Offset extent;
  int parity;          ///< Of i + j + k.
  std::int64_t start;  ///< In the buffer, in values.

  /// The nodes of the colour among the first `count` of a box whose corner is `shift` nodes away.
  KOKKOS_INLINE_FUNCTION std::int64_t among(std::int64_t count, int shift) const {
    return (count + ((begin.i + begin.j + begin.k + shift + parity + 1) & 1)) / 2;
  }
};

/// One launch copies many parcels of a field.
template <class T>
struct CopyParcels {
  static constexpr int capacity = 52;  // both colours of 26 neighbours
  /// A CPU thread takes whole rows; GPU threads must be many.
  static constexpr int threads_in_a_row = MINIOC_ON_DEVICE != 0 ? 16 : 1;
  static constexpr int rows_at_a_time = MINIOC_ON_DEVICE != 0 ? 512 : 1;
  static constexpr int threads_for_a_parcel = threads_in_a_row * rows_at_a_time;

  Field<T> field;
  T* buffer;
  bool to_buffer;
  int count = 0;
  Kokkos::Array<Parcel, capacity> parcels{};

  KOKKOS_INLINE_FUNCTION void operator()(std::int64_t index) const {
    const auto thread = static_cast<int>(index);
    const Parcel parcel = parcels[thread / threads_for_a_parcel];
    const auto [width, height, depth] = parcel.extent;
    const std::int64_t plane = std::int64_t{width} * height;
    const std::int64_t component = parcel.among(plane * depth, 0);
    for (int row = thread / threads_in_a_row % rows_at_a_time; row < height * depth;
         row += rows_at_a_time) {
      const int j = row % height;
      const int k = row / height;
      const auto length = static_cast<int>(parcel.among(width, j + k));
      const auto skipped = static_cast<int>(1 - parcel.among(1, j + k));
      const Node first = Node::at(parcel.begin.i + skipped, parcel.begin.j + j, parcel.begin.k + k);
      T* packed = buffer + parcel.start + parcel.among(plane * k, 0) +
                  parcel.among(std::int64_t{width} * j, k);
      for (int c = 0; c < field.components(); ++c, packed += component) {
        T* nodes = field.unchecked_address(first, c);
        const T* from = to_buffer ? nodes : packed;
        T* to = to_buffer ? packed : nodes;
        for (int n = thread % threads_in_a_row; n < length; n += threads_in_a_row) to[n] = from[n];
      }
    }
  }
};

}  // namespace minioc::detail
