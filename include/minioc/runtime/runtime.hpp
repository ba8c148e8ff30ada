#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "minioc/communicator.hpp"

namespace minioc {

namespace detail {
class MpiSession;
}

/// Starts MPI, in builds that have it, and Kokkos, and ends what it started. A program that starts
/// them itself needs no Runtime.
///
/// Ranks on one host take its devices in turn. Unless the user chooses, ranks that share
/// processors divide them, and threads are pinned when there is exactly one for each processor.
///
/// When it starts Kokkos, it switches OpenMP's dynamic teams off, keeps the threads within OpenMP's
/// limits, and silences Kokkos's warnings unless KOKKOS_DISABLE_WARNINGS is set. When it starts
/// MPI, it sets two OMPI_MCA_ variables, if unset, that spare a run without a launcher Open MPI's
/// daemon and session folder. It prints only for `--kokkos-print-configuration`, to standard error.
class Runtime {
 public:
  /// Removes the `--kokkos-*` flags from argv, in the spelling of Kokkos 3 or 4. One that is
  /// unknown or has a bad value stays, for the program's own parser to refuse. If Kokkos throws on
  /// any rank, all throw a ResourceError.
  Runtime(int& argc, char** argv);
  /// For a guest in another's process, such as Python's: it starts Kokkos alone, and pins no
  /// thread. Collective over `ranks`, which divide their hosts' processors and devices.
  explicit Runtime(const Communicator& ranks);
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;
  ~Runtime();

  /// A line of help for each flag.
  static std::string flag_help();

 private:
  std::unique_ptr<detail::MpiSession> mpi_;
  bool started_kokkos_ = false;
};

/// How this copy of miniOC was built.
struct BuildInfo {
  std::string version;
  std::string commit;  ///< Ends in "-dirty" after local edits; "unknown" outside a git clone.
  std::string compiler;
  std::string flags;
  std::string backend;  ///< Kokkos's default execution space: OpenMP, Cuda, HIP, Serial.
  bool mpi = false;
  std::vector<std::pair<std::string, std::string>> libraries;  ///< Names and versions.
  std::vector<std::string> known_faults{};  ///< Of this Kokkos on its device, a sentence each.
};

/// Needs no Runtime.
BuildInfo build_info();

struct RankInfo {
  std::string host;
  std::string processor;       ///< The CPU's model name.
  std::string device;          ///< "cpu", or the backend and the device's number, as in "Cuda 1".
  int threads = 1;             ///< On the host.
  std::string device_model{};  ///< The GPU's, or empty.
  std::int64_t device_bytes = 0;  ///< All of the GPU's memory.
};

/// Where a run takes place.
struct MachineInfo {
  std::vector<RankInfo> ranks;
  int threads = 1;              ///< Of rank 0.
  std::string processor;        ///< Of rank 0.
  bool oversubscribed = false;  ///< Some host runs more threads than it has processors for them.
};

/// Collective. Kokkos must be running.
MachineInfo machine_info(const Communicator& communicator = Communicator::world());

}  // namespace minioc
