// A Kokkos Tools library that makes a CPU as strict as a GPU: host code that touches a field
// outside a kernel or a deep copy ends the program. Load it with --kokkos-tools-libs.
//
// It guards every View labelled "miniOC::...", unless the label says "host" or "mirror". Page
// protection covers a View's whole pages only. Under AddressSanitizer it poisons the bytes
// instead, which covers the smallest coarse levels too.

#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstdint>
#include <cstdio>
#include <map>
#include <memory>
#include <string>

#ifdef GUARD_BY_POISON
#include <sanitizer/asan_interface.h>
#endif

namespace {

#ifdef GUARD_BY_POISON
constexpr bool poisons = true;
void allow(char* begin, std::size_t bytes) { __asan_unpoison_memory_region(begin, bytes); }
void forbid(char* begin, std::size_t bytes) { __asan_poison_memory_region(begin, bytes); }
#else
constexpr bool poisons = false;
void allow(char* begin, std::size_t bytes) { mprotect(begin, bytes, PROT_READ | PROT_WRITE); }
void forbid(char* begin, std::size_t bytes) { mprotect(begin, bytes, PROT_NONE); }
#endif

constexpr std::size_t kokkos_header = 128;  // Before the data; the host may read it.
constexpr int exit_on_fault = 70;

struct Guarded {
  std::string complaint;
  char* begin = nullptr;
  std::size_t bytes = 0;
  std::atomic<bool> is_open = true;

  void open() {
    allow(begin, bytes);
    is_open = true;
  }
  void close() {
    if (is_open.exchange(false)) forbid(begin, bytes);
  }
};

std::map<const void*, Guarded> fields;
std::atomic<int> depth = 0;  // Of kernels and deep copies.
std::size_t ever_guarded = 0;
struct sigaction earlier_handler;

/// A kernel opens a field when it first touches it, which spares most of the system calls.
void on_fault(int /*signal*/, siginfo_t* info, void* /*context*/) {
  const char* const address = static_cast<const char*>(info->si_addr);
  for (auto& [key, field] : fields) {
    if (address < field.begin || address >= field.begin + field.bytes) continue;
    if (depth > 0) {
      field.open();
      return;
    }
    [[maybe_unused]] const auto written =
        write(STDERR_FILENO, field.complaint.data(), field.complaint.size());
    _exit(exit_on_fault);
  }
  sigaction(SIGSEGV, &earlier_handler, nullptr);  // Not ours: the access faults again.
}

void enter() {
  if (depth++ > 0 || !poisons) return;
  for (auto& [key, field] : fields) field.open();
}

void leave() {
  if (--depth > 0) return;
  for (auto& [key, field] : fields) field.close();
}

bool stands_for_device_memory(const std::string& label) {
  return label.rfind("miniOC::", 0) == 0 && label.find("host") == std::string::npos &&
         label.find("mirror") == std::string::npos;
}

}  // namespace

struct SpaceHandle {
  std::array<char, 64> name;
};

extern "C" {

void kokkosp_init_library(int, std::uint64_t, std::uint32_t, void*) {
  if (poisons) return;
  struct sigaction action{};
  action.sa_sigaction = on_fault;
  action.sa_flags = SA_SIGINFO;
  sigaction(SIGSEGV, &action, &earlier_handler);
}

void kokkosp_finalize_library() {
  std::fprintf(stderr, "field guard: guarded %zu fields\n", ever_guarded);
}

void kokkosp_allocate_data(SpaceHandle, const char* label, void* memory, std::uint64_t size) {
  if (!stands_for_device_memory(label) || size <= kokkos_header) return;
  const std::size_t grain = poisons ? 8 : sysconf(_SC_PAGESIZE);
  void* begin = static_cast<char*>(memory) + kokkos_header;
  std::size_t bytes = size - kokkos_header;
  if (std::align(grain, grain, begin, bytes) == nullptr) return;

  Guarded& field = fields[memory];
  field.complaint = "field guard: host code touched " + std::string(label) + "\n";
  field.begin = static_cast<char*>(begin);
  field.bytes = bytes / grain * grain;
  if (depth == 0) field.close();
  ++ever_guarded;
}

void kokkosp_deallocate_data(SpaceHandle, const char*, void* memory, std::uint64_t) {
  if (auto field = fields.extract(memory)) field.mapped().open();
}

void kokkosp_begin_parallel_for(const char*, std::uint32_t, std::uint64_t*) { enter(); }
void kokkosp_begin_parallel_reduce(const char*, std::uint32_t, std::uint64_t*) { enter(); }
void kokkosp_begin_parallel_scan(const char*, std::uint32_t, std::uint64_t*) { enter(); }
void kokkosp_begin_deep_copy(SpaceHandle, const char*, const void*, SpaceHandle, const char*,
                             const void*, std::uint64_t) {
  enter();
}
void kokkosp_end_parallel_for(std::uint64_t) { leave(); }
void kokkosp_end_parallel_reduce(std::uint64_t) { leave(); }
void kokkosp_end_parallel_scan(std::uint64_t) { leave(); }
void kokkosp_end_deep_copy() { leave(); }

}  // extern "C"
