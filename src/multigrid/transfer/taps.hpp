#pragma once

// Transfers are products of one rule for each axis, whose weights stand in small tables.
// `Halving` tells the compiler that x coarsens by two, where lanes regroup by a fixed shuffle.

#include "kernel/field.hpp"

namespace minioc::detail {

/// For each axis a field over that axis's indices, with a component for each tap.
template <class T>
using AxisWeights = Kokkos::Array<Field<T>, 3>;

/// The taps from `first` to before `last`.
struct Taps {
  int first, last;
};

/// The coarse cell of a fine node. A division would take a short row longer than its work.
KOKKOS_INLINE_FUNCTION int cell_of(int node, int q) { return q <= 2 ? node >> (q - 1) : node / q; }

/// The fine nodes q * index + tap that are among the `count` unknowns from `first` on.
KOKKOS_INLINE_FUNCTION Taps restriction_taps(int index, int q, int first, int count) {
  return {greater(1 - q, first - q * index), lesser(q, first + count - q * index)};
}

/// How far from a coarse node restriction reads.
inline int restriction_reach(Offset ratio) { return std::max({ratio.i, ratio.j, ratio.k}) - 1; }

/// The rows of a field that one row of another level is made from, with their weights.
template <class T>
class RowTaps {
 public:
  /// `from` is the row of tap 0, and `to` the row to make. Tap 0 is the weights' component
  /// `centre`.
  KOKKOS_INLINE_FUNCTION RowTaps(const Field<T>& field, const AxisWeights<T>& weights, Offset from,
                                 Offset to, Offset centre, Taps y, Taps z)
      : along_y_{y.last - y.first, field.layout().row,
                 weights[1].address(Node::at(to.j, 0, 0), centre.j + y.first),
                 weights[1].layout().component()},
        along_z_{z.last - z.first, field.layout().plane,
                 weights[2].address(Node::at(to.k, 0, 0), centre.k + z.first),
                 weights[2].layout().component()},
        first_row_(field.row_address(from.j + y.first, from.k + z.first)),
        half_(field.layout().half),
        first_parity_(from.j + y.first + from.k + z.first) {
    MINIOC_CHECK(field.row_address(from.j + y.last - 1, from.k + z.last - 1));
  }

  /// Calls `use(weight, row, parity)`, with the parity of the row's j + k.
  /// There are at `most` so many taps along y, unless that is 0. A GPU unrolls the loop then; a
  /// CPU's packs would run out of registers.
  template <int most, class Use>
  KOKKOS_INLINE_FUNCTION void for_each(const Use& use) const {
    constexpr bool unrolls = MINIOC_ON_DEVICE != 0 && most > 0;
    MINIOC_KEEP_LOOP
    for (std::int64_t k = 0; k < along_z_.count; ++k) {
      MINIOC_UNROLL_ON_DEVICE(unrolls ? most : 1)
      for (std::int64_t j = 0; j < (unrolls ? most : along_y_.count); ++j) {
        if (unrolls && j > 0 && j >= along_y_.count) continue;
        use(along_z_.weight(k) * along_y_.weight(j),
            first_row_ + k * along_z_.step + j * along_y_.step, (first_parity_ + j + k) & 1);
      }
    }
  }

  /// Where the node `n` lies in `row`.
  template <int W>
  KOKKOS_INLINE_FUNCTION const T* in(const T* row, const Nodes<W>& n, int component) const {
    return row + ((2 * component + n.parity) * half_ + n.half_i) + n.ahead;
  }

 private:
  struct Along {
    std::int64_t count;
    std::int64_t step;
    const T* weights;
    std::int64_t weight_step;
    KOKKOS_INLINE_FUNCTION T weight(std::int64_t tap) const { return weights[tap * weight_step]; }
  };

  Along along_y_;
  Along along_z_;
  const T* first_row_;
  std::int64_t half_;
  int first_parity_;
};

/// Two packs from one row, or a weighted sum of such from several.
template <class T, int W>
struct TwoPacks {
  Pack<T, W> first{};
  Pack<T, W> second{};

  KOKKOS_INLINE_FUNCTION void add(T weight, const T* at_first, const T* at_second) {
    first += weight * load<W>(at_first);
    second += weight * load<W>(at_second);
  }

  /// Of packs that follow each other in memory: every second value, from `skip` on.
  template <int skip>
  KOKKOS_INLINE_FUNCTION Pack<T, W> alternate() const {
#if !MINIOC_ON_DEVICE
    if constexpr (W > 1)
      return lanes::alternate<T, skip>(first, second, std::make_integer_sequence<int, W>{});
#endif
    return skip == 0 ? first : second;
  }

  /// Of packs of either parity that start under the fine nodes `n`: for each lane the coarse value
  /// `shift` nodes after the one under it. Unless x halves, `shift` must be zero.
  template <bool Halving, int shift = 0>
  KOKKOS_INLINE_FUNCTION Pack<T, W> under([[maybe_unused]] const Nodes<W>& n,
                                          [[maybe_unused]] int q) const {
#if !MINIOC_ON_DEVICE
    if constexpr (W > 1) {
      if (Halving || q > 1) {
        const auto consecutive =
            lanes::zip<T, shift>(first, second, std::make_integer_sequence<int, W>{});
        if (Halving) return consecutive;
        constexpr int bits = 16;  // a small number's quotient, by multiplication
        const auto past_first = 2 * lane_numbers<std::int32_t, W>() + n.i() % q;
        return lanes::permute<T, W>(consecutive, (past_first * ((1 << bits) / q + 1)) >> bits);
      }
    }
#endif
    return shift == 0 ? first : second;
  }
};

/// The coarse nodes from `tap` after the one under the first lane of `n`.
template <bool Halving, int W>
KOKKOS_INLINE_FUNCTION Nodes<W> run_start(const Nodes<W>& n, int q, int tap, int j = 0, int k = 0) {
  // Packs are aligned, which tells the compiler the parity.
  if (Halving && W > 1) return Nodes<W>{n.half_i >> 1, 0, j, k}.moved({tap, 0, 0});
  if (Halving) {
    Nodes<W> start = Nodes<W>::at(n.half_i + tap, j, k);
    start.ahead = n.ahead >> 1;
    return start;
  }
  return Nodes<W>::at(n.i() / q + tap, j, k);
}

}  // namespace minioc::detail
