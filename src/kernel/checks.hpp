#pragma once

// Checks of the rules that kernels must keep. They are on where MINIOC_CHECKS is, as in the
// sanitize preset, and need only one rank to find what would go wrong on several.

#include <string>

#include "kernel/nodes.hpp"

namespace minioc::detail {

#if defined(MINIOC_CHECKS) && !MINIOC_ON_DEVICE
#define MINIOC_CHECK(call) call
constexpr bool checks_enabled = true;
#else
#define MINIOC_CHECK(call) static_cast<void>(0)
constexpr bool checks_enabled = false;
#endif

class Access;
struct Storage;
struct Subgrid;

/// Prints the fault and aborts. An exception could not leave a kernel or a destructor.
[[noreturn]] void stop_at(const std::string& fault);

/// What the checks know of a stage.
struct Declaration {
  const char* label = nullptr;
  const Access* access = nullptr;
  const Subgrid* grid = nullptr;
  Offset ratio{1, 1, 1};  ///< From the stage's indices to those of `grid`.
};

/// While it lives, this thread's accesses belong to a stage at the nodes `n`.
class StageScope {
 public:
  /// A stage reads alike at all nodes, so the first of every few packs stands for the others.
  template <int W>
  StageScope(const Declaration* stage, const Nodes<W>& n)
      : StageScope(stage, {n.i(), n.j, n.k}, (n.i() >> 1) % (packs_for_each_sample * W) == 0) {}
  /// For the work of teams, which names no stage and is not watched: the same stages are, in the
  /// other traversals.
  StageScope() : StageScope(nullptr, {}, false) {}
  StageScope(const StageScope&) = delete;
  StageScope& operator=(const StageScope&) = delete;
  ~StageScope();

 private:
  static constexpr int packs_for_each_sample = 8;
  StageScope(const Declaration* stage, Offset node, bool sampled);
};

/// Within a stage, each holds an access against the declaration. Outside one, they stop at a read
/// of a stale halo, and at a write that leaves the halo counted as valid.
void check_read(const Storage* storage, int component, int i, int j, int k);
void check_write(const Storage* storage, int component, int i, int j, int k);
/// For a stage that takes a row's address, and then reads it as it likes.
void check_row(const Storage* storage, int component, int j, int k);

/// Stops unless the stage's nodes can be taken in any order.
void check_independence(const Declaration& stage, Colour colour);

}  // namespace minioc::detail
