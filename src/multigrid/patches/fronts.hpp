#pragma once

// The multifrontal factorisation L D L^T, and its substitutions, with one team for a patch.
// With the two equations swapped, a node's block is the symmetric [b, K; K, -a]. Any leading part
// of the matrix is the same problem on fewer nodes, so no pivoting is needed.

#include "kernel/stage.hpp"
#include "multigrid/patches/dissection.hpp"
#include "multigrid/patches/quad.hpp"

namespace minioc::detail {

/// On a CPU a patch is one thread's work.
constexpr int threads_of_a_patch = MINIOC_ON_DEVICE != 0 ? 128 : 1;

/// A Dissection on the device, with its factors. The diagonal holds the inverse of D.
struct Factors {
  Unmanaged<const Offset> nodes;
  Unmanaged<const Front> fronts;
  Unmanaged<const int> first_fronts, rows, in_parent, links;
  Unmanaged<StoredBlock> blocks;
  Unmanaged<double> volumes;  ///< By number.

  KOKKOS_INLINE_FUNCTION Node node(int number) const {
    return Node::at(nodes(number).i, nodes(number).j, nodes(number).k);
  }
};

template <class Team, class Body>
KOKKOS_INLINE_FUNCTION void share_out(const Team& team, int begin, int end, const Body& body) {
  if constexpr (threads_of_a_patch == 1) {
    for (int index = begin; index < end; ++index) body(index);
  } else {
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, begin, end), body);
  }
}

struct FactorPatches {
  static constexpr const char* label = "miniOC::Patches::factor";
  Factors factors;
  Pattern pattern;
  Field<double> entries;
  Unmanaged<Quad> work;  ///< An equal part for each team.

  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    MINIOC_CHECK(const StageScope scope);
    Quad* const stack = &work(team.league_rank() * (work.size() / team.league_size()));
    const int patches = factors.first_fronts.extent_int(0) - 1;
    for (int patch = team.league_rank(); patch < patches; patch += team.league_size()) {
      for (int f = factors.first_fronts(patch); f < factors.first_fronts(patch + 1); ++f) {
        const Front front = factors.fronts(f);
        assemble(team, front, stack + front.work);
        if (front.left >= 0) inherit(team, front, factors.fronts(front.left), stack);
        if (front.right >= 0) inherit(team, front, factors.fronts(front.right), stack);
        eliminate(team, front, stack + front.work);
      }
    }
  }

 private:
  KOKKOS_INLINE_FUNCTION static Quad block_of(const Entry<double>& entry) {
    return Quad{entry.b, entry.k, entry.k, -entry.a};
  }

  template <class Team>
  KOKKOS_INLINE_FUNCTION void assemble(const Team& team, const Front& front, Quad* dense) const {
    share_out(team, 0, static_cast<int>(front.blocks(front.size)),
              [&](int n) { dense[n] = Quad{}; });
    team.team_barrier();
    const int neighbours = 2 * pattern.ahead();
    share_out(team, 0, front.pivots, [&](int j) {
      const Node n = factors.node(front.first + j);
      Quad* const column = dense + front.column(j);
      factors.volumes(front.first + j) = entries(n, Pattern::volume);
      column[j] = block_of(Pattern::own(entries, n));
      for (int s = 0; s < neighbours; ++s) {
        const int row = factors.links(std::int64_t{front.first + j} * neighbours + s);
        if (row >= 0) column[row] = block_of(pattern.towards(entries, n, s));
      }
    });
    team.team_barrier();
  }

  template <class Team>
  KOKKOS_INLINE_FUNCTION void inherit(const Team& team, const Front& front, const Front& child,
                                      Quad* stack) const {
    const int* const place = factors.in_parent.data() + child.rows;
    share_out(team, child.pivots, child.size, [&](int j) {
      const Quad* __restrict__ from = stack + child.work + child.column(j);
      Quad* __restrict__ to = stack + front.work + front.column(place[j]);
      for (int i = j; i < child.size; ++i) to[place[i]] = to[place[i]] + from[i];
    });
    team.team_barrier();
  }

  /// Takes a few pivots at a time, so that the rest of the front is read once for all of them.
  template <class Team>
  KOKKOS_INLINE_FUNCTION void eliminate(const Team& team, const Front& front, Quad* dense) const {
    constexpr int group = 4;
    int j = 0;
    for (; j + group <= front.pivots; j += group) {
      for (int c = j; c + 1 < j + group; ++c) update<1>(team, front, dense, c, c + 1, j + group);
      update<group>(team, front, dense, j, j + group, front.size);
    }
    if (j + 2 <= front.pivots) {
      update<1>(team, front, dense, j, j + 1, j + 2);
      update<2>(team, front, dense, j, j + 2, front.size);
      j += 2;
    }
    if (j < front.pivots) update<1>(team, front, dense, j, j + 1, front.size);

    share_out(team, 0, front.pivots, [&](int c) {
      const Quad* const column = dense + front.column(c);
      StoredBlock* const kept = &factors.blocks(front.factors) + front.column(c);
      const Quad of_pivot = inverse(column[c]);
      const RightFactor right = RightFactor::of(of_pivot);
      kept[c] = stored(of_pivot);
      for (int i = c + 1; i < front.size; ++i) kept[i] = stored(right.after(column[i]));
    });
    team.team_barrier();
  }

  /// Eliminates `count` pivots, from `first` on, in the columns from `begin` to before `end`.
  template <int count, class Team>
  KOKKOS_INLINE_FUNCTION static void update(const Team& team, const Front& front, Quad* dense,
                                            int first, int begin, int end) {
    Kokkos::Array<const Quad*, count> pivots;
    Kokkos::Array<RightFactor, count> inverses;
    for (int c = 0; c < count; ++c) {
      pivots[c] = dense + front.column(first + c);
      inverses[c] = RightFactor::of(inverse(pivots[c][first + c]));
    }
    const int size = front.size;
    share_out(team, begin, end, [&](int j) {
      Kokkos::Array<RightFactor, count> shares;
      MINIOC_UNROLL
      for (int c = 0; c < count; ++c)
        shares[c] = RightFactor::of(transposed(inverses[c].after(pivots[c][j])));
      Quad* __restrict__ column = dense + front.column(j);
      for (int i = j; i < size; ++i) {  // Nearly all the work.
        Quad straights = pivots[0][i] * shares[0].straight;
        Quad crosseds = pivots[0][i] * shares[0].crossed;
        MINIOC_UNROLL
        for (int c = 1; c < count; ++c) {
          straights = straights + pivots[c][i] * shares[c].straight;
          crosseds = crosseds + pivots[c][i] * shares[c].crossed;
        }
        column[i] = column[i] - RightFactor::product(straights, crosseds);
      }
    });
    team.team_barrier();
  }
};

/// Adds to `correction` what removes `residual` on the patches.
struct SolvePatches {
  static constexpr const char* label = "miniOC::Patches::solve";
  Factors factors;
  Field<double> residual;
  Field<double> correction;
  Unmanaged<Pair<double>> x;

  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    MINIOC_CHECK(const StageScope scope);
    const int first = factors.first_fronts(team.league_rank());
    const int last = factors.first_fronts(team.league_rank() + 1) - 1;
    const int begin = factors.fronts(first).first;
    const int end = factors.fronts(last).first + factors.fronts(last).pivots;
    share_out(team, begin, end, [&](int number) {
      const Node n = factors.node(number);
      x(number) = Pair<double>{residual(n, 1), residual(n, 0)} * factors.volumes(number);
    });
    team.team_barrier();
    for (int f = first; f <= last; ++f) forward(team, factors.fronts(f));
    for (int f = last; f >= first; --f) backward(team, factors.fronts(f));
    share_out(team, begin, end, [&](int number) {
      const Node n = factors.node(number);
      set_pair(correction, n, pair_at(correction, n) + x(number));
    });
  }

 private:
  template <class Team>
  KOKKOS_INLINE_FUNCTION void forward(const Team& team, const Front front) const {
    const int* const rows = factors.rows.data() + front.rows;
    const StoredBlock* const blocks = factors.blocks.data() + front.factors;
    Pair<double>* const all = x.data();
    Pair<double>* const own = all + front.first;
    for (int j = 0; j + 1 < front.pivots; ++j) {
      const StoredBlock* const column = blocks + front.column(j);
      const Quad known = spread(own[j]);
      share_out(team, j + 1, front.pivots,
                [&](int i) { own[i] = own[i] - folded(quad_of(column[i]) * known); });
      team.team_barrier();
    }
    share_out(team, front.pivots, front.size, [&](int i) {
      Quad sum{};
      const StoredBlock* block = blocks + i;
      for (int j = 0; j < front.pivots; block += front.size - ++j)
        sum = sum + quad_of(*block) * spread(own[j]);
      all[rows[i]] = all[rows[i]] - folded(sum);
    });
    team.team_barrier();
  }

  template <class Team>
  KOKKOS_INLINE_FUNCTION void backward(const Team& team, const Front front) const {
    const int* const rows = factors.rows.data() + front.rows;
    const StoredBlock* const blocks = factors.blocks.data() + front.factors;
    const Pair<double>* const all = x.data();
    Pair<double>* const own = x.data() + front.first;
    const auto twice = [](Pair<double> v) { return Quad{v.y, v.p, v.y, v.p}; };
    share_out(team, 0, front.pivots, [&](int j) {
      const StoredBlock* const column = blocks + front.column(j);
      Quad sum = quad_of(column[j]) * twice(own[j]);
      for (int i = front.pivots; i < front.size; ++i)
        sum = sum - quad_of(column[i]) * twice(all[rows[i]]);
      own[j] = folded(transposed(sum));
    });
    team.team_barrier();
    for (int i = front.pivots - 1; i > 0; --i) {
      const Quad known = twice(own[i]);
      share_out(team, 0, i, [&](int j) {
        own[j] = own[j] - folded(transposed(quad_of(blocks[front.column(j) + i]) * known));
      });
      team.team_barrier();
    }
  }
};

}  // namespace minioc::detail
