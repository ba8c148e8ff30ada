#include "kernel/storage.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

#include <memory>

#include "kernel/subgrid.hpp"
#include "minioc/error.hpp"

namespace minioc::detail {
namespace {

/// Linux often grants huge pages only on request, and a pass over small ones misses the TLB.
void ask_for_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#if defined(__linux__) && !MINIOC_ON_DEVICE
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  if (std::align(huge_page, huge_page, memory, bytes) != nullptr) {
    madvise(memory, bytes / huge_page * huge_page, MADV_HUGEPAGE);
  }
#endif
}

/// A field is a whole number of these.
struct alignas(16) Sector {
  Kokkos::Array<double, 4> values;
};

struct ZeroSectors {
  Unmanaged<Sector> sectors;
  KOKKOS_INLINE_FUNCTION void operator()(std::int64_t index) const { sectors(index) = {}; }
};

}  // namespace

Layout::Layout(const Box& box, int components) {
  if (box.empty()) return;
  const int lowest = box.begin[0] >> 1;
  const int first = std::max(lowest, 0) & -alignment;
  const int last = (box.end[0] - 1) / 2;
  // The zeros beyond an open face, which no stage writes, lie at the end of the half before.
  half = std::int64_t{ceil_div(last + 1 - std::min(first, lowest), alignment)} * alignment;
  row = 2 * half * components;
  plane = row * box.extent(1);
  origin = margin - first - box.begin[1] * row - box.begin[2] * plane;
}

double Layout::size(const Box& box, int components) {
  if (box.empty()) return 0;
  const Layout one_row({{box.begin[0], 0, 0}, {box.end[0], 1, 1}}, components);
  return static_cast<double>(one_row.row) * box.extent(1) * box.extent(2) + 2 * margin;
}

Storage::Storage(const std::string& label, Subgrid* grid, const Box& box, int components,
                 int value_bytes, const void* values)
    : label(label),
      grid(grid),
      layout(box, components),
      value_bytes(value_bytes),
      nodes(static_cast<double>(box.count())),
      halo(components) {
  const auto bytes = static_cast<std::size_t>(Layout::size(box, components)) * value_bytes;
  try {
    memory = Kokkos::View<char*, MemorySpace>(
        Kokkos::view_alloc(Kokkos::WithoutInitializing, "miniOC::" + label), bytes);
  } catch (const std::exception&) {
    throw ResourceError("out of memory: " + std::to_string(bytes >> 20) +
                        " MiB more were needed for the " + label);
  }
  ask_for_huge_pages(memory.data(), bytes);
  if (values != nullptr) {
    Kokkos::deep_copy(
        memory, Unmanaged<const char, Kokkos::HostSpace>(static_cast<const char*>(values), bytes));
    return;
  }

  // A kernel, not a memset, so that each thread is first to touch the pages that it will work on.
  const Unmanaged<Sector> sectors(reinterpret_cast<Sector*>(memory.data()), bytes / sizeof(Sector));
  Kokkos::parallel_for("miniOC::Field::zero", Range<>(0, sectors.size()), ZeroSectors{sectors});
  if (grid != nullptr) FieldPart{this, 0, components}.mark_written(grid->plan.halo);
}

}  // namespace minioc::detail
