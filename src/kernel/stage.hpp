#pragma once

// A stage is the mathematics of one kernel, with no word on the order of the nodes:
//
//   struct Scale {
//     using Scalar = float;                    // the widest type that it computes in
//     static constexpr const char* label = "miniOC::Component::action";
//     Field<float> x;
//     template <int W> KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
//       x.set(n, 0, 2.0F * x(n));
//     }
//     void declare(Access& access) const { access.reads(x).writes(x).flops(1); }
//   };
//
// docs/design.md has the rules, and the optional members.

#include "kernel/access.hpp"
#include "kernel/loop.hpp"

namespace minioc::detail {

/// One node's terms of `count` sums.
template <class T, int W, int count>
struct Terms {
  static constexpr int size = count;
  Pack<T, W> term[count];  // NOLINT(modernize-avoid-c-arrays): device code
};

/// A stage that names no Scalar takes one Node at a time, in double.
template <class Stage, class = void>
struct PackOf {
  using Scalar = double;
  static constexpr int width = 1;
};
template <class Stage>
struct PackOf<Stage, std::void_t<typename Stage::Scalar>> {
  using Scalar = typename Stage::Scalar;
  static constexpr int width = native_width<Scalar>;
};

/// Such a stage is compiled a second time, for regular nodes where `is_plain()` holds. Its
/// `assume_plain()` then sets members to the values that they have anyway, which tells them to the
/// compiler. The tests for the other cases would double its instructions.
template <class Stage, class = void>
inline constexpr bool has_plain_case = false;
template <class Stage>
inline constexpr bool has_plain_case<Stage, std::void_t<decltype(Stage::has_plain_case)>> =
    Stage::has_plain_case;

/// Returns `use(plain)`, with a constant that says whether the stage is in its plain case.
template <class Stage, class Use>
auto with_case(const Stage& stage, [[maybe_unused]] bool on_regular_nodes, const Use& use) {
  if constexpr (has_plain_case<Stage>) {
    if (on_regular_nodes && stage.is_plain()) return use(std::true_type{});
  }
  return use(std::false_type{});
}

/// A copy that no store can alias, so that its members stay in registers.
template <bool plain, class Stage>
KOKKOS_INLINE_FUNCTION Stage own_copy(Stage stage) {
  if constexpr (plain && has_plain_case<Stage>) stage.assume_plain();
  return stage;
}

/// Such a stage gets no loop of its own for the regular packs, which halves its compile time.
template <class Stage, class = void>
inline constexpr bool runs_seldom = false;
template <class Stage>
inline constexpr bool runs_seldom<Stage, std::void_t<decltype(Stage::runs_seldom)>> =
    Stage::runs_seldom;

/// A stage, bound to one row.
template <class Stage, class = void>
struct InRow {
  const Stage& stage;

  KOKKOS_INLINE_FUNCTION InRow(const Stage& stage, int /*j*/, int /*k*/) : stage(stage) {}
  template <int W>
  KOKKOS_INLINE_FUNCTION auto operator()(const Nodes<W>& n) const {
    return stage(n);
  }
};

template <class Stage>
struct InRow<Stage, std::void_t<decltype(&Stage::row)>> {
  const Stage& stage;
  decltype(std::declval<Stage>().row(0, 0)) row;

  KOKKOS_INLINE_FUNCTION InRow(const Stage& stage, int j, int k)
      : stage(stage), row(stage.row(j, k)) {}
  template <int W>
  KOKKOS_INLINE_FUNCTION auto operator()(const Nodes<W>& n) const {
    MINIOC_CHECK(static_cast<void>(stage.row(n.j, n.k)));  // now that the checks are watching
    return stage(n, row);
  }
};

/// The base of a stage that is made of others: see kernel/traversal/tile.hpp.
struct InTiles {};
template <class Stage>
inline constexpr bool works_in_tiles = std::is_base_of_v<InTiles, Stage>;

template <class Result>
inline constexpr int term_count = Result::size;
template <>
inline constexpr int term_count<void> = 0;
template <class Stage, bool = works_in_tiles<Stage>>
inline constexpr int sum_count = term_count<decltype(std::declval<InRow<Stage>>()(Node{}))>;
template <class Stage>
inline constexpr int sum_count<Stage, true> = 0;

/// A stage's place in a pass.
struct Placement {
  Access access;
  Declaration declaration;
  Colour colour = every_node;
  bool on_coarse_level = false;
  int reach = 0;        ///< The farthest that it reads on the pass's level.
  int extra_depth = 0;  ///< see Pass::widen
  int depth = 0;        ///< The layers of the halo that it covers.

  Box nodes;
  Box counted;  ///< Halo nodes are computed again by their owners, so sums leave them out.
  Box regular;  ///< see Nodes::regular; all of it is counted, if the stage has sums
};

}  // namespace minioc::detail
