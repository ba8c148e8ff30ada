#pragma once

#include <cstdint>
#include <limits>

#include "kernel/backend.hpp"

namespace minioc::detail {

/// Divides by multiplying, since a GPU has no instruction for integer division. It is exact for
/// every int from 0 up (Granlund and Montgomery, PLDI 1994, theorem 4.2).
class IndexDivisor {
 public:
  struct Result {
    int quotient;
    int remainder;
  };

  IndexDivisor() : IndexDivisor(1) {}
  explicit IndexDivisor(int divisor) : divisor_(divisor) {
    while (std::int64_t{1} << (shift_ - digits) < divisor) ++shift_;
    multiplier_ = static_cast<std::uint32_t>((std::uint64_t{1} << shift_) / divisor + 1);
  }

  KOKKOS_INLINE_FUNCTION Result divide(int number) const {
    const std::uint64_t product = std::uint64_t{multiplier_} * static_cast<std::uint32_t>(number);
    const auto quotient = static_cast<int>(product >> shift_);
    return {quotient, number - quotient * divisor_};
  }

  /// The quotient must still be an int.
  KOKKOS_INLINE_FUNCTION Result divide_long(std::int64_t number) const {
    if (number >> digits == 0) return divide(static_cast<int>(number));
    const std::int64_t quotient = number / divisor_;
    return {static_cast<int>(quotient), static_cast<int>(number - quotient * divisor_)};
  }

 private:
  static constexpr int digits = std::numeric_limits<int>::digits;

  int divisor_;
  int shift_ = digits;
  std::uint32_t multiplier_;
};

}  // namespace minioc::detail
