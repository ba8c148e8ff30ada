#include "kernel/traversal/batch.hpp"

#include <utility>

#include "mesh/boxes.hpp"

namespace minioc::detail {

void Batch::open(const BatchKernel& kernel) {
  if (on_device_.size() == 0) {
    on_host_ = Kokkos::View<char*, PinnedSpace>(
        Kokkos::view_alloc(Kokkos::WithoutInitializing, "miniOC::Batch::steps_on_host"),
        list_bytes);
    on_device_ = Kokkos::View<char*, MemorySpace>(
        Kokkos::view_alloc(Kokkos::WithoutInitializing, "miniOC::Batch::steps"), list_bytes);
  }
  kernel_ = &kernel;
}

void Batch::close() {
  kernel_ = nullptr;
  written_ = launched_;
}

void* Batch::append(const ExecutionSpace& space, int kind, int step_bytes) {
  constexpr int header_bytes = sizeof(StepHeader);
  const int bytes = header_bytes * (1 + ceil_div(step_bytes, header_bytes));
  if (written_ + bytes > list_bytes) fence(space);
  char* const place = on_host_.data() + std::exchange(written_, written_ + bytes);
  new (place) StepHeader{kind, bytes};
  return place + header_bytes;
}

void Batch::flush(const ExecutionSpace& space) {
  const int bytes = written_ - launched_;
  if (bytes == 0) return;
  const Unmanaged<char> list(on_device_.data(), bytes);
  Kokkos::deep_copy(space, list, Unmanaged<char, PinnedSpace>(on_host_.data() + launched_, bytes));
  launched_ = written_;
  kernel_->launch(space, list);
}

void Batch::fence(const ExecutionSpace& space) {
  flush(space);
  Kokkos::Profiling::markEvent("miniOC::fence");
  if (MINIOC_ON_DEVICE != 0) space.fence();
  launched_ = written_ = 0;
}

}  // namespace minioc::detail
