#pragma once

#include <algorithm>
#include <array>
#include <cstdlib>

#include "kernel/field.hpp"

namespace minioc::detail {

/// One way in which a stage touches a field.
struct Use {
  enum class Kind { read, sample, neighbours, around, write, accumulate };

  FieldPart part;
  Kind kind;
  int reach;
  int points;  ///< see Access::interpolates

  bool writes() const { return kind >= Kind::write; }

  /// Whether it reads the node that lies `away` from the stage's own.
  bool covers(Offset away) const {
    const int i = std::abs(away.i);
    const int j = std::abs(away.j);
    const int k = std::abs(away.k);
    return kind == Kind::neighbours ? i + j + k == 1 : std::max({i, j, k}) <= reach;
  }

  /// The kinds of node that a stage on `colour` reads besides its own.
  Classes classes_of_others(Colour colour, int dimension) const {
    if (reach == 0) return 0;
    if (reach > 1) return all_classes;
    Classes classes = fixed_nodes;
    for (unsigned flips = 1; flips < 1U << dimension; ++flips) {
      const bool along_one_axis = (flips & (flips - 1)) == 0;
      if (along_one_axis || kind == Kind::around) classes |= colour.flipped(flips).classes;
    }
    return classes;
  }
};

/// What a stage declares: every field that it touches, how far away, and its arithmetic. Halo
/// exchanges, the order of fused stages, prefetching and the profile's counts all follow from it.
class Access {
 public:
  // NOLINTNEXTLINE(modernize-use-equals-default): this leaves the unused entries untouched
  Access() {}

  /// At the stage's own node. A table may be read wherever the stage needs it.
  template <class Source>
  Access& reads(const Source& field) {
    return add(field, Use::Kind::read, 0);
  }
  /// A field of the next coarser level, at the `points` nearest nodes along each axis.
  template <class T>
  Access& interpolates(const Field<T>& field, int points) {
    return add(field.part(), Use::Kind::read, 0, points);
  }

  /// As reads(), but at so few nodes that the field is not worth fetching ahead.
  template <class Source>
  Access& samples(const Source& field) {
    return add(field, Use::Kind::sample, 0);
  }
  /// At the nearest nodes along each axis, and not at its own.
  template <class Source>
  Access& reads_neighbours(const Source& field) {
    return add(field, Use::Kind::neighbours, 1);
  }
  /// Anywhere within `reach` nodes along every axis.
  template <class Source>
  Access& reads_around(const Source& field, int reach = 1) {
    return add(field, Use::Kind::around, reach);
  }

  /// At every node of the stage, and nowhere else.
  template <class T>
  Access& writes(const Field<T>& field) {
    return add(field, Use::Kind::write, 0);
  }
  /// Reads and writes a field that is added to for many passes. A rank may round its halo otherwise
  /// than the owner does, so to keep that from piling up, the halo is stale after the pass.
  template <class T>
  Access& accumulates(const Field<T>& field) {
    return reads(field).add(field, Use::Kind::accumulate, 0);
  }

  /// All that `part` declares, at `share` nodes for each of this stage's own and up to `layers`
  /// away.
  Access& includes(const Access& part, int layers, double share);

  /// At each node.
  Access& flops(double count) {
    flops_ += count;
    return *this;
  }

  double flops() const { return flops_; }
  const Use* begin() const { return uses_.data(); }
  const Use* end() const { return uses_.data() + count_; }

 private:
  template <class T>
  Access& add(const Coefficient<T>& coefficient, Use::Kind kind, int reach) {
    const bool seldom = kind == Use::Kind::read && coefficient.varies_only_at_walls();
    return add(coefficient.field(), seldom ? Use::Kind::sample : kind, reach);
  }
  template <class T>
  Access& add(const Field<T>& field, Use::Kind kind, int reach) {
    return add(field.part(), kind, reach);
  }
  Access& add(const FieldPart& part, Use::Kind kind, int reach, int points = 0);

  static constexpr int capacity = 24;
  std::array<Use, capacity> uses_;
  int count_ = 0;
  double flops_ = 0;
};

}  // namespace minioc::detail
