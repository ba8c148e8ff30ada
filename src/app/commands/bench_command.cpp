#include <fmt/format.h>
#include <fmt/ranges.h>

#include "app/commands/bench_input.hpp"
#include "app/commands/bench_report.hpp"
#include "app/commands/commands.hpp"

namespace minioc::app {

Exit bench_command(Run& run) {
  const benchmark::Task task = read_task(run);
  benchmark::Announcer announce;
  announce.before_warm_up = [&](const Solver& solver) {
    const auto& cells = solver.grid().cells;
    if (cells == task.grid.cells) record_choices(run, solver);
    run.progress(fmt::format("solving on {} cells for {:g} s", cells_text(cells), task.seconds));
  };
  announce.before_timing = [&] { run.progress("  timing starts"); };
  announce.after_timing = [&](const benchmark::Timing& timing) {
    run.progress(fmt::format("  timing ends after {} solves", timing.solves));
  };
  const benchmark::Outcome outcome = benchmark::run(task, run.communicator, announce);

  const Reasons reasons = judge(outcome, run.resolved);
  add_to_report(outcome, reasons, run.report);
  run.summary = summary(outcome, reasons);
  if (reasons.invalid.empty()) return Exit::done;
  run.complaint = fmt::format("not valid: {}", fmt::join(reasons.invalid, "; "));
  return Exit::fell_short;
}

}  // namespace minioc::app
