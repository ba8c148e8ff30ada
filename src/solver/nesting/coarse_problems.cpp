#include "solver/nesting/coarse_problems.hpp"

#include "kernel/fill.hpp"
#include "solver/nesting/coarse_walls.hpp"

namespace minioc::detail {
namespace {

using Member = OwnedCoefficient<double> Discretization::*;

/// Averages see what lies between coarse nodes. Bounds may be infinite, so they are copied instead.
constexpr std::array<Member, 6> averaged{&Discretization::weight,    &Discretization::reaction,
                                         &Discretization::quadratic, &Discretization::cubic,
                                         &Discretization::quartic,   &Discretization::exponential};
constexpr std::array<Member, 5> injected{&Discretization::lower, &Discretization::upper,
                                         &Discretization::boundary, &Discretization::state_lower,
                                         &Discretization::state_upper};

struct StartAtTarget {
  static constexpr const char* label = "miniOC::Nesting::start_at_target";
  Coefficient<double> weight, target, lower, upper;
  Field<double> state;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    state.set(n, 0, clamped(weight(n) > 0 ? target(n) : 0, lower(n), upper(n)));
  }
  void declare(Access& access) const {
    access.reads(weight).reads(target).reads(lower).reads(upper).writes(state);
  }
};

void inject(Transfer& transfer, const Coefficient<double>& fine,
            const Coefficient<double>& coarse) {
  if (fine.varies()) transfer.inject(fine.field(), coarse.field());
}

}  // namespace

bool has_high_contrast(const Constants& problem) {
  constexpr double contrast = 100;
  return problem.greatest_kappa >= contrast * problem.least_kappa;
}

void shape_coarse_problems(Hierarchy& hierarchy, std::deque<Discretization>& problems) {
  const Discretization& finest = problems[0];
  finest.grid.context.world.agree([&] {
    for (int l = 1; l < hierarchy.levels(); ++l) {
      Discretization& coarse = problems[l];
      static_cast<Constants&>(coarse) = finest;
      const auto shape = [&](Member member) {
        if ((finest.*member).varies()) {
          (coarse.*member).make_varying("coarse data", coarse.grid);
        } else {
          (coarse.*member).make_constant((finest.*member).constant());
          (coarse.*member).release_unused_memory();
        }
      };
      std::for_each(averaged.begin(), averaged.end(), shape);
      std::for_each(injected.begin(), injected.end(), shape);
      shape(&Discretization::source);
      shape(&Discretization::target);
      coarse.diffusion =
          Diffusion<double>::uniform(coarse.grid.plan.mesh, coarse.mean_kappa / coarse.unit);
    }
  });
  coarsen_walls(hierarchy, problems);
  coarsen_flows(hierarchy, problems);
}

void coarsen_data(Hierarchy& hierarchy, std::deque<Discretization>& problems, bool as_sampled) {
  adapt_flows(hierarchy, problems);
  for (int l = 0; l < hierarchy.coarsest(); ++l) {
    Transfer& transfer = hierarchy.transfers[l];
    const Discretization& fine = problems[l];
    const Discretization& coarse = problems[l + 1];
    Pass pass(fine.grid, Operation::nest);
    const auto add_average = [&](Member member) {
      if ((fine.*member).varies())
        transfer.add_restriction(pass, (fine.*member).field(), (coarse.*member).field(),
                                 Restricted::value);
    };
    const bool samples_source = as_sampled && !fine.has_wall_terms;
    const bool weighs_target = fine.target.varies() && fine.weight.varies();
    if (!samples_source) add_average(&Discretization::source);
    if (!as_sampled && !weighs_target) add_average(&Discretization::target);
    std::for_each(averaged.begin(), averaged.end(), add_average);
    transfer.run_and_gather(pass);

    if (samples_source) inject(transfer, fine.source, coarse.source);
    if (weighs_target) {
      transfer.average(fine.target.field(), fine.weight.field(), coarse.target.field(), as_sampled);
    } else if (as_sampled) {
      inject(transfer, fine.target, coarse.target);
    }
    for (const Member member : injected) inject(transfer, fine.*member, coarse.*member);
  }
}

void interpolate_solution(Pass& pass, Hierarchy& hierarchy, std::deque<Discretization>& problems,
                          int level, double factor, bool add) {
  Transfer& transfer = hierarchy.transfers[level];
  const Field<double> coarse = problems[level + 1].solution;
  const Discretization& fine = problems[level];
  // Linear interpolation leaves a residual as large as the data. Cubic leaves far less, unless the
  // diffusion jumps: then it leaves far more.
  if (!transfer.is_adapted() || !has_high_contrast(fine)) {
    transfer.add_cubic(pass, coarse, fine.solution, factor, add);
  } else {
    if (!add) pass.add(Fill<double>{fine.solution});
    transfer.add_interpolation<double>(pass, coarse, fine.solution, every_node, factor);
  }
}

void keep_only_details(Hierarchy& hierarchy, std::deque<Discretization>& problems) {
  for (int l = 0; l < hierarchy.coarsest(); ++l) {
    Pass pass(problems[l].grid, Operation::nest);
    interpolate_solution(pass, hierarchy, problems, l, -1, true);
    pass.run();
    interpolate_multiplier(hierarchy, problems, l, -1, true);
  }
}

void interpolate_multiplier(Hierarchy& hierarchy, std::deque<Discretization>& problems, int level,
                            double factor, bool add) {
  if (!problems[level].multiplier.varies()) return;
  const Field<double> fine = problems[level].multiplier.field();
  Pass pass(problems[level].grid, Operation::nest);
  if (!add) pass.add(Fill<double>{fine});
  hierarchy.transfers[level].add_interpolation<double>(pass, problems[level + 1].multiplier.field(),
                                                       fine, every_node, factor);
  pass.run();
}

void reset_solution(Discretization& problem, bool at_target) {
  Pass pass(problem.grid, Operation::nest);
  if (problem.multiplier.varies()) pass.add(Fill<double>{problem.multiplier.field()});
  pass.add(Fill<double>{problem.solution});
  if (at_target) {
    pass.add(StartAtTarget{problem.weight, problem.target, problem.state_lower, problem.state_upper,
                           problem.solution.slice(0)});
  }
  pass.run();
}

}  // namespace minioc::detail
