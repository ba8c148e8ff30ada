#include "multigrid/patches/patch_multigrid.hpp"

#include "kernel/fill.hpp"
#include "multigrid/patches/entries.hpp"
#include "multigrid/patches/held_couplings.hpp"
#include "multigrid/patches/patch_level.hpp"
#include "multigrid/patches/weak_nodes.hpp"
#include "multigrid/smoothers/relax.hpp"

namespace minioc::detail {
namespace {

/// The sizes that go with a reach, which doubles from the first to the last. They bound the work of
/// one team on any grid. A patch's factors cost far more in 3D.
struct PatchSizes {
  int dimension;

  int first_reach() const { return dimension == 2 ? 8 : 4; }
  int last_reach() const { return dimension == 2 ? 64 : 8; }
  int tile(int reach) const { return dimension == 2 ? std::max(160, 11 * reach) : 24; }
  /// Of the nodes near one tiling's planes, which the next takes.
  int margin(int reach) const { return dimension == 2 ? 3 * reach / 2 : reach / 2; }
  /// A level of at most so many nodes is one patch.
  static int whole_level(int reach) { return 40 * squared(std::max(reach, 8)); }
};

/// Of the factors, for a node of the top level. Widening makes them about four times as large.
constexpr double most_bytes_before_widening = 64;
/// A smaller grid may take as much as one of so many nodes.
constexpr double least_nodes = 1 << 20;

Tiling tiles_of(const Subgrid& grid, int reach) {
  return {grid.unknowns, PatchSizes{grid.dimension}.tile(reach)};
}

/// Into the level's scratch.
void add_residual(Pass& pass, const PatchLevel& level, const Coefficient<double>& wanted) {
  level.with_matrix([&](const auto& matrix) {
    pass.add(HeldResidual<std::decay_t<decltype(matrix)>>{
        {matrix, level.correction(), level.lag, level.rhs()}, wanted, level.scratch()});
  });
}

void add_sweep(Pass& pass, const PatchLevel& level) {
  level.with_matrix([&](const auto& matrix) {
    using A = std::decay_t<decltype(matrix)>;
    const HeldRelax<A> stage{{matrix, level.correction(), level.lag, level.rhs()},
                             level.swept_couplings};
    if constexpr (A::StencilType::two_colours_suffice) {
      pass.add(stage, red).add(stage, black);
    } else {
      add_for_each_parity(pass, stage, level.grid.dimension);
    }
  });
}

void solve_patches(PatchLevel& level, Pass& pass) {
  for (PatchSolver& patches : level.tilings) {
    if (patches.is_empty()) continue;
    add_residual(pass, level, Coefficient<double>(level.weak));
    pass.run();
    patches.solve(level.scratch(), level.correction());
  }
}

}  // namespace

PatchMultigrid::PatchMultigrid(Hierarchy& hierarchy, const Level<double>& top)
    : hierarchy_(hierarchy), reach_(PatchSizes{top.grid.dimension}.first_reach()) {
  top.grid.communicator.agree([&] {
    levels_.reserve(hierarchy.levels());
    PatchLevel& first = levels_.emplace_back(top);
    first.actuation.make_varying("actuation", first.grid);
    first.observation.make_varying("observation", first.grid);
    for (int l = top.grid.level + 1;
         l < hierarchy.levels() && !is_solved_whole(levels_.back().grid); ++l)
      levels_.emplace_back(hierarchy.grids[l]);
    for (PatchLevel& level : levels_) place_patches(level);
  });
  for (std::size_t l = 1; l < levels_.size(); ++l) write_volumes(levels_[l], hierarchy);
}

PatchMultigrid::~PatchMultigrid() = default;

Level<double>& PatchMultigrid::top() { return levels_.front(); }

bool PatchMultigrid::is_solved_whole(const Subgrid& grid) const {
  return tiles_of(grid, reach_).axes() == 0 &&
         grid.unknowns.count() <= PatchSizes::whole_level(reach_);
}

void PatchMultigrid::place_patches(PatchLevel& level) const {
  if (!level.grid.active()) return;
  const Tiling tiling = tiles_of(level.grid, reach_);
  level.tilings.clear();
  for (int number = 0; number <= tiling.axes(); ++number)
    level.tilings.emplace_back(
        level.grid, level.pattern,
        Cover(tiling, number, PatchSizes{level.grid.dimension}.margin(reach_)));
}

bool PatchMultigrid::may_widen() {
  if (reach_ >= PatchSizes{top().grid.dimension}.last_reach() || last_ == 0) return false;
  double bytes = 0;
  for (const PatchLevel& level : levels_) {
    for (const PatchSolver& patches : level.tilings) bytes += patches.bytes();
  }
  top().grid.communicator.sum(&bytes, 1);
  const auto nodes = static_cast<double>(top().grid.unknowns.count());
  return bytes <= most_bytes_before_widening * std::max(nodes, least_nodes);
}

bool PatchMultigrid::widen() {
  if (!may_widen()) return false;
  reach_ *= 2;
  top().grid.communicator.agree([&] {
    for (PatchLevel& level : levels_) place_patches(level);
  });
  return true;
}

void PatchMultigrid::linearize() {
  last_ = 0;
  while (last_ + 1 < levels_.size() && !is_solved_whole(levels_[last_].grid)) ++last_;
  PatchLevel& first = levels_.front();
  first.grid.communicator.agree([&] { first.reserve_entries(); });
  write_volumes(first, hierarchy_);
  write_entries(first);
  for (std::size_t l = 0; l <= last_ && levels_[l].grid.active(); ++l) {
    PatchLevel& level = levels_[l];
    if (l < last_)
      write_galerkin_entries(level, hierarchy_.transfers[level.grid.level], levels_[l + 1]);
    find_weak_nodes(level, reach_);
    if (l == last_) Pass(level.grid, Operation::linearize).add(Fill<double>{level.weak, 1}).run();
    for (PatchSolver& patches : level.tilings) patches.factor(level.entries, level.weak);
    first.entries = {};
  }
}

void PatchMultigrid::precondition(const Field<double>& v, const Field<double>& z) {
  static const std::string name = "miniOC::PatchMultigrid::cycle";
  const Region region(name);
  top().with_vectors(v, z, [&] { visit(0, Cycle::F, Guess::zero); });
}

void PatchMultigrid::visit(std::size_t l, Cycle shape, Guess guess) {
  PatchLevel& level = levels_[l];
  if (!level.grid.active()) return;
  Pass pass(level.grid, Operation::descend);
  pass.add(Fill<double>{level.lag});
  if (guess == Guess::zero) pass.add(Fill<double>{level.correction()});
  if (l == last_ && level.tilings.size() == 1 && !level.tilings[0].is_empty()) {
    pass.run();
    level.tilings[0].solve(level.rhs(), level.correction());
    return;
  }
  if (l < last_) {
    Transfer& transfer = hierarchy_.transfers[level.grid.level];
    const PatchLevel& coarse = levels_[l + 1];
    if (guess == Guess::given) add_residual(pass, level, Coefficient(1.0));
    transfer.restrict(pass, guess == Guess::zero ? level.rhs() : level.scratch(), coarse.rhs());

    visit(l + 1, shape, Guess::zero);
    if (shape == Cycle::F && l + 1 < last_) visit(l + 1, Cycle::V, Guess::given);

    transfer.add_interpolation(pass, coarse.correction(), level.correction());
    if (level.grid.plan.gathers) pass.run();  // The two come through one buffer.
    transfer.add_interpolation(pass, coarse.lag, level.lag);
    pass.add(CatchUp{level.swept_couplings, level.lag});
  }
  add_sweep(pass, level);
  add_sweep(pass, level);
  solve_patches(level, pass);
  pass.run();
}

}  // namespace minioc::detail
