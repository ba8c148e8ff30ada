#include "kernel/fill.hpp"
#include "multigrid/multigrid.hpp"
#include "multigrid/products.hpp"
#include "multigrid/teams/tiles.hpp"

namespace minioc::detail {

template <class Real>
void Multigrid<Real>::cycle(int top, Guess guess) {
  Pass last(levels_[top].grid, Operation::ascend);
  in_batches([&] {
    cycle(top, guess, last, Strips::narrow);
    last.run();
  });
}

template <class Real>
void Multigrid<Real>::cycle_from_zero(int top, int cycles, Pass& last) {
  for (int count = 1; count <= cycles; ++count) {
    // The next way down joins the way up, unless that would read deeper than a halo.
    if (count > 1 && levels_[top].grid.is_split) last.run();
    cycle(top, count == 1 ? Guess::zero : Guess::given, last,
          count == cycles ? Strips::wide : Strips::narrow);
  }
}

template <class Real>
void Multigrid<Real>::cycle(int top, Guess guess, Pass& last, Strips strips) {
  static const std::string name = "miniOC::Multigrid::cycle";
  const Region region(name);
  note_changes(top);
  if (traits_of_smoother(options_).reads_coarser_levels) linearize(top);
  visit(top, *options_.cycle, guess, last, strips);
}

template <class Real>
void Multigrid<Real>::precondition(int top, const Field<Real>& v, const Field<Real>& z) {
  Level<Real>& level = levels_[top];
  const Field<Real> result = level.with_vectors(v, z, [&] { cycle(top, Guess::zero); });
  if (!result.is(z)) Pass(level.grid, Operation::krylov).add(Copy<Real>{result, z}).run();
}

template <class Real>
void Multigrid<Real>::visit(int l, Cycle shape, Guess guess, Pass& last, Strips strips) {
  if (!levels_[l].grid.active()) return;
  if (l == last_) {
    factor_if_stale();
    direct_solvers_[l]->solve();
    return;
  }
  descend(l, guess, last);
  walls_.mend_average(levels_[l], levels_[l + 1]);
  Pass coarse(levels_[l + 1].grid, Operation::ascend);
  visit(l + 1, shape, Guess::zero, coarse);
  if (shape != Cycle::V && is_worth_a_second_visit(l + 1)) {
    coarse.run();
    visit(l + 1, shape == Cycle::F ? Cycle::V : Cycle::W, Guess::given, coarse);
  }
  coarse.widen(levels_[l + 1].grid.plan.spare_layers).run();
  ascend(l, guess, last);
  if (options_.smoother == Smoother::red_black)
    walls_.relax(*smoothers_[l], levels_[l].grid, last, strips);
}

/// Smooths, takes the residual and restricts it, in one pass over the level. That is `earlier`, if
/// the last cycle's stages still wait in it.
template <class Real>
void Multigrid<Real>::descend(int l, Guess guess, Pass& earlier) {
  Level<Real>& level = levels_[l];
  Pass own(level.grid, Operation::descend);
  Pass& pass = earlier.is_empty() ? own : earlier;
  if (works_in_tiles(l, guess)) {
    add_descent_in_tiles(pass, level, hierarchy_.transfers[l], levels_[l + 1].rhs());
    add_stale_averages(l, pass);
    hierarchy_.transfers[l].run_and_gather(pass);
    return;
  }
  if (guess == Guess::zero && level.steps_down == 0) {
    add_stale_averages(l, pass.add(Fill<Real>{level.correction()}));
    hierarchy_.transfers[l].restrict(pass, level.rhs(), levels_[l + 1].rhs());
    return;
  }
  for (int count = 0; count < level.steps_down; ++count) {
    smoothers_[l]->smooth(pass, count == 0 ? guess : Guess::given);
  }
  // More layers of the halo let the way up do without an exchange: on the top level, for the
  // update.
  pass.widen(l > linearized_top_ ? level.grid.plan.spare_layers : guess == Guess::zero ? 1 : 0);

  const bool in_red = keeps_residual_in_red(l);
  const Field<Real> residual =
      add_residual(pass, level, in_red, guess == Guess::zero && level.steps_down == 1);
  add_stale_averages(l, pass);
  hierarchy_.transfers[l].restrict(pass, residual, levels_[l + 1].rhs(),
                                   in_red ? Restricted::red_load : Restricted::load);
}

/// Adds the stages that take the coarse correction and smooth.
template <class Real>
void Multigrid<Real>::ascend(int l, Guess guess, Pass& pass) {
  Level<Real>& level = levels_[l];
  if (works_in_tiles(l, guess)) {
    add_ascent_in_tiles(pass, level, hierarchy_.transfers[l], levels_[l + 1].correction());
    return;
  }
  const bool in_red = keeps_residual_in_red(l);
  hierarchy_.transfers[l].add_interpolation(pass, levels_[l + 1].correction(), level.correction(),
                                            in_red ? black : every_node);
  for (int count = 0; count < level.steps_up; ++count) {
    smoothers_[l]->smooth(pass, count == 0 && in_red ? Guess::black : Guess::given);
  }
}

/// A second visit is for the error that coarse grids represent badly. Full multigrid can live with
/// what very fine ones leave, and they are the costly ones.
template <class Real>
bool Multigrid<Real>::is_worth_a_second_visit(int l) const {
  constexpr int very_fine = 1000;
  const auto cells = levels_[l].grid.plan.mesh.cells();
  const bool spared = options_.to_discretization && std::min(cells[0], cells[1]) >= very_fine;
  const bool is_half_of_top =
      3 * levels_[l].grid.unknowns.count() > levels_[linearized_top_].grid.unknowns.count();
  return l < last_ && !spared && !(economizes_ && is_half_of_top);
}

template <class Real>
bool Multigrid<Real>::keeps_residual_in_red(int l) const {
  return options_.pre > 0 && options_.post > 0 && smoothers_[l]->exact_on_black() &&
         options_.coarsening == 2;
}

template <class Real>
bool Multigrid<Real>::works_in_tiles(int l, Guess guess) const {
  const Level<Real>& level = levels_[l];
  return guess == Guess::zero && level.steps_down == 1 && level.steps_up == 1 &&
         keeps_residual_in_red(l) && suits_tiles(level, hierarchy_.transfers[l]);
}

template void Multigrid<float>::cycle(int, Guess);
template void Multigrid<double>::cycle(int, Guess);
template void Multigrid<float>::cycle_from_zero(int, int, Pass&);
template void Multigrid<double>::cycle_from_zero(int, int, Pass&);
template void Multigrid<float>::precondition(int, const Field<float>&, const Field<float>&);
template void Multigrid<double>::precondition(int, const Field<double>&, const Field<double>&);
template bool Multigrid<float>::keeps_residual_in_red(int) const;
template bool Multigrid<double>::keeps_residual_in_red(int) const;

}  // namespace minioc::detail
