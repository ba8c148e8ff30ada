#pragma once

#include <cstdint>

#include "kernel/backend.hpp"

namespace minioc::detail {

/// Fetches a strip's next tile from memory, a little at a time, while the stages work on this one.
/// Left to the processor, memory and arithmetic would take turns: a stage would wait for the fields
/// that it is first to touch, and the stages after it would fetch nothing.
class Lookahead {
 public:
  static constexpr std::uintptr_t line_bytes = cache_line_bytes;

  /// Addresses as numbers, since a tile may reach past the end of a field.
  struct Stretch {
    std::uintptr_t begin = 0;
    std::uintptr_t end = 0;
  };

  Lookahead() = default;
  Lookahead(const Stretch* first, const Stretch* last) : waiting_(first), last_(last) {}

  /// Sets how much the next stage is to fetch for each of its nodes.
  void set_pace(double bytes_a_node) { bytes_a_node_ = bytes_a_node; }
  /// The same in whole cache lines, for a pack of `width` nodes.
  std::uintptr_t bytes_a_pack(int width) const {
    // Fetching too early costs less than too late, so a fifth of a line counts as a whole one.
    constexpr double round_up = 0.8;
    return static_cast<std::uintptr_t>(bytes_a_node_ * width / line_bytes + round_up) * line_bytes;
  }

  void fetch(std::uintptr_t bytes) {
    if (now_.begin < now_.end) {
      const std::uintptr_t stop = now_.begin + bytes;
      MINIOC_KEEP_LOOP
      for (; now_.begin < stop; now_.begin += line_bytes) {
        prefetch(reinterpret_cast<const void*>(now_.begin));  // NOLINT(performance-no-int-to-ptr)
      }
    } else if (waiting_ != last_) {
      now_ = *waiting_++;
    }
  }

 private:
  Stretch now_;
  const Stretch* waiting_ = nullptr;
  const Stretch* last_ = nullptr;
  double bytes_a_node_ = 0;
};

}  // namespace minioc::detail
