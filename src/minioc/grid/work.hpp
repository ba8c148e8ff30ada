#pragma once

#include <array>

#include "minioc/grid/field.hpp"

namespace minioc::detail {

/// Counts the memory traffic and the arithmetic of stages that share one sweep: a field is read
/// at most once and written at most once, and what the sweep wrote is read from cache.
class Work {
 public:
  template <class T>
  Work& reads(const Field<T>& field) {
    Use& use = find(field);
    if (!use.written) use.read = true;
    return *this;
  }
  template <class T>
  Work& reads(const Coefficient<T>& coefficient) {
    return coefficient.varies() ? reads(coefficient.field()) : *this;
  }
  template <class T>
  Work& writes(const Field<T>& field) {
    find(field).written = true;
    return *this;
  }
  /// At each node of the present stage.
  Work& flops(double count) {
    flops_ += count * nodes_;
    return *this;
  }

  void begin_stage(double nodes) { nodes_ = nodes; }
  double total_flops() const { return flops_; }
  double total_bytes() const {
    double bytes = 0;
    for (int u = 0; u < count_; ++u) {
      bytes += uses_[u].bytes * ((uses_[u].read ? 1 : 0) + (uses_[u].written ? 1 : 0));
    }
    return bytes;
  }

 private:
  struct Use {
    const void* memory;
    std::int64_t origin;
    double bytes;
    bool read;
    bool written;
  };

  template <class T>
  Use& find(const Field<T>& field) {
    const Use wanted{field.values().data(), field.layout().origin, field.bytes(), false, false};
    for (int u = 0; u < count_; ++u) {
      if (uses_[u].memory == wanted.memory && uses_[u].origin == wanted.origin) return uses_[u];
    }
    return uses_.at(count_++) = wanted;
  }

  std::array<Use, 64> uses_;
  int count_ = 0;
  double nodes_ = 0;
  double flops_ = 0;
};

}  // namespace minioc::detail
