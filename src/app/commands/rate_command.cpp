#include <fmt/format.h>

#include "app/commands/commands.hpp"
#include "app/commands/setup.hpp"
#include "app/input/settings.hpp"

namespace minioc::app {

Exit rate_command(Run& run) {
  Setup setup = read_setup(run);
  setup.options.krylov = Krylov::none;
  Solver solver(setup.grid, single_linear_problem(setup), setup.options, run.communicator);
  record_choices(run, solver);
  const std::string method = method_text(solver.options());
  run.progress(fmt::format("measuring {} on {} cells", method, cells_text(setup.grid.cells)));

  const Rate rate = measure_rate(solver, setup.rate);
  run.report["status"] = name_of(rate.status);
  run.report["rate"] = Value::map({{"factor", rate.factor},
                                   {"cycles", rate.cycles},
                                   {"seconds_per_cycle", rate.seconds_per_cycle}});
  run.summary = fmt::format(
      "method             {}\n"
      "status             {}\n"
      "factor             {:.4g}\n"
      "cycles             {}\n"
      "seconds per cycle  {:.3g}\n",
      method, name_of(rate.status), rate.factor, rate.cycles, rate.seconds_per_cycle);
  if (rate.status == Status::converged || rate.status == Status::round_off) return Exit::done;
  run.complaint = fmt::format("{}: the residual did not drop by {:g} in {}", name_of(rate.status),
                              setup.rate.drop, count_text(rate.cycles, "cycle"));
  return Exit::fell_short;
}

}  // namespace minioc::app
