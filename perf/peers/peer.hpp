#pragma once

// What the peers share. Each takes NAME=VALUE arguments and prints a flat YAML mapping.

#include <sys/mman.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <string>

namespace peer {

[[noreturn]] inline void fail(int status, const std::string& message) {
  std::fprintf(stderr, "%s\n", message.c_str());
  std::exit(status);
}

class Arguments {
 public:
  Arguments(int argc, char** argv) : argc_(argc), argv_(argv) {}

  std::string text(const std::string& name) const {
    for (int i = 1; i < argc_; ++i) {
      const std::string word = argv_[i];
      if (word.rfind(name + "=", 0) == 0) return word.substr(name.size() + 1);
    }
    fail(2, argv_[0] + (" needs " + name + "=VALUE"));
  }
  double number(const std::string& name) const { return std::atof(text(name).c_str()); }
  int integer(const std::string& name) const { return std::atoi(text(name).c_str()); }

 private:
  int argc_;
  char** argv_;
};

inline void report(const char* key, double value) { std::printf("%s: %.16e\n", key, value); }

template <class Work>
double seconds_of(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

using Array = std::unique_ptr<double, decltype(&std::free)>;

/// Untouched memory, on huge pages where the system has them.
inline Array allocate(std::size_t count) {
  constexpr std::size_t page = std::size_t{2} << 20;
  const std::size_t bytes = (count * sizeof(double) / page + 1) * page;
  Array array(static_cast<double*>(std::aligned_alloc(page, bytes)), &std::free);
  if (!array) fail(3, "cannot allocate " + std::to_string(bytes) + " bytes");
#ifdef MADV_HUGEPAGE
  madvise(array.get(), bytes, MADV_HUGEPAGE);
#endif
  return array;
}

}  // namespace peer
