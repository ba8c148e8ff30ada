#pragma once

// On a small level, a launch takes longer than its work. So the steps of such levels are written to
// a list, which one team of threads then runs in a single launch. A step is a functor that takes
// the team. kernel/traversal/team_kernel.hpp has the other end.

#include <new>

#include "kernel/backend.hpp"

namespace minioc::detail {

/// An address for each type. nvcc would give each unit its own copy of a variable template.
template <class Step>
const char* tag_of() {
  static char tag = 0;
  return &tag;
}

/// What precedes each step in a list.
struct alignas(16) StepHeader {
  int kind;   ///< Among those of the kernel.
  int bytes;  ///< To the next header.
};

/// A kernel that runs lists of steps. It can run only the kinds that it was compiled with.
struct BatchKernel {
  int (*kind_of)(const char* tag);  ///< Negative for the others.
  void (*launch)(const ExecutionSpace& space, const Unmanaged<const char>& list);
};

class Batch {
 public:
  /// On the host, and again on the device. It is room for the small levels of an F-cycle; a W-cycle
  /// may have to wait for the device to make more.
  static constexpr int list_bytes = 1 << 19;

  /// Calls `work()`, during which add() takes the steps that `kernel` knows. None waits after it.
  template <class Work>
  void collect(const BatchKernel& kernel, const ExecutionSpace& space, const Work& work) {
    if (kernel_ != nullptr) {
      work();
      return;
    }
    open(kernel);
    try {
      work();
      flush(space);
    } catch (...) {
      close();
      throw;
    }
    close();
  }

  /// Returns false if the step needs a launch of its own.
  template <class Step>
  bool add(const ExecutionSpace& space, const Step& step) {
    static_assert(alignof(Step) <= alignof(StepHeader));
    const int kind = kernel_ != nullptr ? kernel_->kind_of(tag_of<Step>()) : -1;
    if (kind >= 0) new (append(space, kind, sizeof(Step))) Step(step);
    return kind >= 0;
  }

  bool is_collecting() const { return kernel_ != nullptr; }

  /// Launches the steps that wait.
  void flush(const ExecutionSpace& space);
  /// The same, and waits for the device. CPU kernels have ended anyway, but tools can count the
  /// wait there too.
  void fence(const ExecutionSpace& space);

 private:
  void open(const BatchKernel& kernel);
  void close();
  /// Writes a header, and returns the place for its step.
  void* append(const ExecutionSpace& space, int kind, int step_bytes);

  const BatchKernel* kernel_ = nullptr;
  Kokkos::View<char*, PinnedSpace> on_host_;
  Kokkos::View<char*, MemorySpace> on_device_;
  /// The bytes up to here may still be on their way to the device, until the next fence.
  int launched_ = 0;
  int written_ = 0;
};

}  // namespace minioc::detail
