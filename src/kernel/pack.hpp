#pragma once

// A Pack<T, W> is W numbers in a vector register, and plain T when W is 1. Both take the same
// arithmetic, comparisons and `?:`, so one text of a kernel serves CPU vectors and GPU threads.

#include <cmath>
#include <cstring>
#include <utility>

#include "kernel/backend.hpp"

namespace minioc::detail {

template <class T, int W>
struct PackType {
#if !MINIOC_ON_DEVICE
  using type __attribute__((vector_size(W * sizeof(T)))) = T;
#endif
};
template <class T>
struct PackType<T, 1> {
  using type = T;
};
template <class T, int W>
using Pack = typename PackType<T, W>::type;

template <class T>
constexpr int native_width = register_bytes == 0 ? 1 : register_bytes / static_cast<int>(sizeof(T));

template <int W, class T>
KOKKOS_INLINE_FUNCTION Pack<T, W> broadcast(T value) {
  return value - Pack<T, W>{};
}

template <int W, class T>
KOKKOS_INLINE_FUNCTION Pack<T, W> load(const T* address) {
#if !MINIOC_ON_DEVICE
  if constexpr (W > 1) {
    using Unaligned __attribute__((vector_size(W * sizeof(T)), aligned(sizeof(T)))) = T;
    return *reinterpret_cast<const Unaligned*>(address);
  } else
#endif
  {
    return *address;
  }
}

/// `address` must be aligned to the pack.
template <int W, class T>
KOKKOS_INLINE_FUNCTION void store(T* address, Pack<T, W> value) {
  *reinterpret_cast<Pack<T, W>*>(address) = value;
}

/// Lane by lane, which GCC turns into one instruction; __builtin_convertvector takes four.
template <class T, class V, int... lane>
KOKKOS_INLINE_FUNCTION auto convert_lanes(V value, std::integer_sequence<int, lane...> /*all*/) {
  return Pack<T, sizeof...(lane)>{static_cast<T>(value[lane])...};
}

template <class T, int W, class V>
KOKKOS_INLINE_FUNCTION Pack<T, W> convert(V value) {
  if constexpr (std::is_same_v<V, Pack<T, W>>) {
    return value;
  } else if constexpr (W == 1) {
    return static_cast<T>(value);
  } else {
    return convert_lanes<T>(value, std::make_integer_sequence<int, W>{});
  }
}

template <class V>
KOKKOS_INLINE_FUNCTION V lesser(V a, V b) {
  return a < b ? a : b;
}
template <class V>
KOKKOS_INLINE_FUNCTION V greater(V a, V b) {
  return a > b ? a : b;
}
template <class V>
KOKKOS_INLINE_FUNCTION V clamped(V value, V lower, V upper) {
  return lesser(greater(value, lower), upper);
}
template <class V>
KOKKOS_INLINE_FUNCTION V magnitude(V value) {
  if constexpr (std::is_floating_point_v<V>) {
    return std::fabs(value);
  } else {
    return greater(-value, value);
  }
}
template <class V>
KOKKOS_INLINE_FUNCTION V squared(V value) {
  return value * value;
}

namespace lanes {

template <class T, int... lane>
KOKKOS_INLINE_FUNCTION auto numbers(std::integer_sequence<int, lane...> /*all*/) {
  return Pack<T, sizeof...(lane)>{static_cast<T>(lane)...};
}

template <class T, int... lane>
KOKKOS_INLINE_FUNCTION auto strided(const T* address, int stride,
                                    std::integer_sequence<int, lane...> /*all*/) {
  return Pack<T, sizeof...(lane)>{address[std::int64_t{lane} * stride]...};
}

#if !MINIOC_ON_DEVICE
template <class T>
using Index = std::conditional_t<sizeof(T) == 4, std::int32_t, std::int64_t>;

/// The lanes `source...` of a followed by b.
template <class T, int... source, class V>
V shuffle(V a, V b) {
#ifdef __clang__
  return __builtin_shufflevector(a, b, source...);
#else
  return __builtin_shuffle(a, b, Pack<Index<T>, sizeof...(source)>{source...});
#endif
}

/// a[0], b[0], a[1], b[1], ... without the first `skip`.
template <class T, int skip, class V, int... lane>
V zip(V a, V b, std::integer_sequence<int, lane...> /*all*/) {
  return shuffle<T, ((lane + skip) / 2 + (lane + skip) % 2 * static_cast<int>(sizeof...(lane)))...>(
      a, b);
}

template <class T, int skip, class V, int... lane>
V alternate(V a, V b, std::integer_sequence<int, lane...> /*all*/) {
  return shuffle<T, (2 * lane + skip)...>(a, b);
}

template <class T, int W>
Pack<T, W> permute(Pack<T, W> value, Pack<std::int32_t, W> source) {
#ifdef __clang__
  Pack<T, W> result{};
  for (int lane = 0; lane < W; ++lane) result[lane] = value[source[lane]];
  return result;
#else
  return __builtin_shuffle(value, convert<Index<T>, W>(source));
#endif
}
#endif

}  // namespace lanes

/// 0, 1, ..., W - 1.
template <class T, int W>
KOKKOS_INLINE_FUNCTION Pack<T, W> lane_numbers() {
  return lanes::numbers<T>(std::make_integer_sequence<int, W>{});
}

/// address[0], address[stride], ...
template <int W, class T>
KOKKOS_INLINE_FUNCTION Pack<T, W> load_strided(const T* address, int stride) {
  constexpr auto all = std::make_integer_sequence<int, W>{};
#if !MINIOC_ON_DEVICE
  if constexpr (W > 1) {
    if (stride == 1) return load<W>(address);
    if (stride == 2) return lanes::alternate<T, 0>(load<W>(address), load<W>(address + W), all);
  }
#endif
  return lanes::strided(address, stride, all);
}

/// Writes a[0], b[0], a[1], b[1], ..., but no more than `count` values.
template <int W, class T>
KOKKOS_INLINE_FUNCTION void store_interleaved(T* address, int count, Pack<T, W> a, Pack<T, W> b) {
  Kokkos::Array<Pack<T, W>, 2> both{{a, b}};
#if !MINIOC_ON_DEVICE
  if constexpr (W > 1) {
    constexpr auto all = std::make_integer_sequence<int, W>{};
    both = {{lanes::zip<T, 0>(a, b, all), lanes::zip<T, W>(a, b, all)}};
  }
#endif
  const T* const values = reinterpret_cast<const T*>(both.data());
  if (count >= 2 * W) {
    for (int n = 0; n < 2 * W; ++n) address[n] = values[n];
  } else {
    for (int n = 0; n < count; ++n) address[n] = values[n];
  }
}

template <int W, class V>
double lane_sum(V value) {
  if constexpr (W == 1) {
    return value;
  } else {
    double sum = 0;
    for (int lane = 0; lane < W; ++lane) sum += value[lane];
    return sum;
  }
}

}  // namespace minioc::detail
