#pragma once

#include <Kokkos_Core.hpp>
#include <cstdint>
#include <set>
#include <string>

namespace minioc::test {

/// What Kokkos Tools saw while some work ran.
struct Events {
  int launches = 0;  ///< Reductions included.
  int reductions = 0;
  int fences = 0;
  int copies = 0;
  int allocations = 0;
  int open_regions = 0;
  std::set<std::string> kernels;
  std::set<std::string> regions;
  std::set<std::string> views;
};

template <class Work>
Events events_of(const Work& work) {
  namespace Tools = Kokkos::Tools::Experimental;
  using Space = Kokkos_Profiling_SpaceHandle;
  static Events seen;
  static bool copying = false;  // Kokkos may copy with kernels of its own.
  seen = {};

  constexpr auto launch = [](const char* label, std::uint32_t, std::uint64_t*) {
    if (copying) return;
    ++seen.launches;
    seen.kernels.insert(label);
  };
  static const auto on_launch = +launch;
  const auto earlier = Tools::get_callbacks();
  Tools::set_begin_parallel_for_callback(on_launch);
  Tools::set_begin_parallel_scan_callback(on_launch);
  Tools::set_begin_parallel_reduce_callback([](const char* label, std::uint32_t, std::uint64_t*) {
    on_launch(label, 0, nullptr);
    ++seen.reductions;
  });
  Tools::set_begin_deep_copy_callback(
      [](Space, const char*, const void*, Space, const char*, const void*, std::uint64_t) {
        ++seen.copies;
        copying = true;
      });
  Tools::set_end_deep_copy_callback([] { copying = false; });
  // Kokkos 3.4 reports no fences, so Context::fence() marks its own.
  Tools::set_profile_event_callback(
      [](const char* name) { seen.fences += std::string(name) == "miniOC::fence" ? 1 : 0; });
  Tools::set_allocate_data_callback([](Space, const char* label, const void*, std::uint64_t) {
    ++seen.allocations;
    seen.views.insert(label);
  });
  Tools::set_push_region_callback([](const char* name) {
    ++seen.open_regions;
    seen.regions.insert(name);
  });
  Tools::set_pop_region_callback([] { --seen.open_regions; });

  work();
  Tools::set_callbacks(earlier);
  return seen;
}

}  // namespace minioc::test
