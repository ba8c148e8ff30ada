#pragma once

#include <cstdint>
#include <string_view>

#include <vector>

#include "minioc/communicator.hpp"

namespace minioc::detail {

/// One message, and its place in a buffer. Its bytes are a multiple of four.
struct Envelope {
  int rank;
  std::int64_t start = 0;
  std::int64_t bytes = 0;
};

// A thread has one set of messages under way at a time.

void start_messages(const Communicator& world, int tag, const std::vector<Envelope>& sends,
                    const char* out, const std::vector<Envelope>& receives, char* in);
/// Most MPIs move a large message only within their calls. On a thread that has started none, it
/// does not call MPI.
void advance_messages();
void await_messages();

/// Whether MPI says that it cannot take the memory of this Kokkos backend. Not every MPI can say.
bool mpi_refuses_memory_of(std::string_view backend);

}  // namespace minioc::detail
