#pragma once

#include <cstdint>

namespace minioc::test {

/// The calls of the plain `operator new` so far, which standard containers and strings use.
std::int64_t heap_allocations();

}  // namespace minioc::test
