#include "app/commands/bench_report.hpp"

#include <fmt/format.h>

#include <cmath>

#include "app/commands/setup.hpp"
#include "app/input/settings.hpp"
#include "benchmark/checks.hpp"

namespace minioc::app {
namespace {

using benchmark::OperationCost;
using benchmark::Outcome;
using benchmark::Size;

/// A mean over solves that agree is a whole number, and is written as one.
Value count(double mean) {
  return mean == std::floor(mean) && mean < 0x1p62 ? Value(std::llround(mean)) : Value(mean);
}

Value describe(const benchmark::OverRanks& seconds) {
  return Value::map({{"least", seconds.least}, {"mean", seconds.mean}, {"most", seconds.most}});
}

Value describe(const OperationCost& cost) {
  Value row = describe(cost.seconds);
  row["calls"] = count(cost.calls);
  if (cost.is_communication) {
    row["messages"] = count(cost.messages);
    row["message_bytes"] = count(cost.bytes);
  } else {
    row["bytes"] = count(std::round(cost.bytes));
    row["flops"] = count(std::round(cost.flops));
  }
  return row;
}

Value describe(const benchmark::LevelCost& level, int number) {
  Value row = Value::map({{"level", number},
                          {"cells", per_axis(level.grid, level.grid.cells)},
                          {"ranks", level.ranks},
                          {"newton_steps", level.newton_steps},
                          {"cycles", level.cycles},
                          {"computation", describe(level.computation)},
                          {"communication", describe(level.communication)},
                          {"operations", Value::map({})}});
  for (const OperationCost& cost : level.operations) row["operations"][cost.name] = describe(cost);
  return row;
}

double triad_share(const Size& size, const Outcome& outcome) {
  return size.costs.total(&OperationCost::bytes, false) / size.timing.median /
         outcome.triad.bytes_per_second;
}

Value describe(const Size& size, const Outcome& outcome) {
  const benchmark::Timing& timing = size.timing;
  const double bytes = size.costs.total(&OperationCost::bytes, false);
  const double flops = size.costs.total(&OperationCost::flops, false);
  Value row = Value::map(
      {{"cells", per_axis(size.grid, size.grid.cells)},
       {"unknowns", size.unknowns()},
       {"unknowns_per_second", size.unknowns_per_second()},
       {"solves", timing.solves},
       {"seconds", Value::map({{"median", timing.median},
                               {"least", timing.least},
                               {"most", timing.most},
                               {"spread", timing.spread()},
                               {"total", timing.total}})},
       {"status", name_of(size.result.status)},
       {"newton_steps", size.result.newton_steps},
       {"cycles", size.result.cycles},
       {"objective", size.result.objective},
       {"residual", size.result.residual},
       {"sparsity", size.result.sparsity},
       {"at_lower", size.result.at_lower},
       {"at_upper", size.result.at_upper},
       {"error", Value::map({{"state", size.state_error}, {"adjoint", size.adjoint_error}})},
       {"bytes", count(std::round(bytes))},
       {"flops", count(std::round(flops))},
       {"bytes_per_second", bytes / timing.median},
       {"flops_per_second", flops / timing.median},
       {"triad_share", triad_share(size, outcome)},
       {"messages", count(size.costs.total(&OperationCost::messages, true))},
       {"message_bytes", count(size.costs.total(&OperationCost::bytes, true))},
       {"computation", describe(size.costs.computation)},
       {"communication", describe(size.costs.communication)}});
  int number = 0;
  for (const auto& level : size.costs.levels) row["levels"].push_back(describe(level, number++));
  return row;
}

Value describe_checks(const Outcome& outcome) {
  Value checks;
  for (const benchmark::Finding& finding : outcome.findings) {
    checks[name_of(finding.check, check_names())] = Value::map(
        {{"passed", finding.passed()}, {"value", finding.value}, {"limit", finding.limit}});
  }
  for (std::size_t n = 1; n < outcome.sizes.size(); ++n) {
    const auto orders = benchmark::observed_orders(outcome.sizes[n - 1], outcome.sizes[n]);
    checks["order"]["state"].push_back(orders[0]);
    checks["order"]["adjoint"].push_back(orders[1]);
  }
  return checks;
}

std::string table_of_sizes(const Outcome& outcome) {
  std::string text = fmt::format(
      "{:>21}  solves   median s  spread  cycles  unknowns/s  "
      "of triad  communication\n",
      "cells");
  for (const Size& size : outcome.sizes) {
    const benchmark::Costs& costs = size.costs;
    text += fmt::format(
        "{:>21} {:7} {:10.4g} {:6.1f}% {:7} {:11.3e} {:8.0f}% {:13.1f}%\n",
        cells_text(size.grid.cells), size.timing.solves, size.timing.median,
        100 * size.timing.spread(), size.result.cycles, size.unknowns_per_second(),
        100 * triad_share(size, outcome),
        100 * costs.communication.mean / (costs.computation.mean + costs.communication.mean));
  }
  return text + fmt::format("triad {:.1f} GB/s\n", outcome.triad.bytes_per_second / 1e9);
}

}  // namespace

void add_to_report(const Outcome& outcome, const Reasons& reasons, Value& report) {
  report["valid"] = reasons.invalid.empty();
  report["eligible"] = reasons.ineligible.empty();
  report["reasons"] =
      Value::map({{"invalid", reasons.invalid}, {"ineligible", reasons.ineligible}});
  report["figure_of_merit"] = outcome.sizes.front().unknowns_per_second();
  report["checks"] = describe_checks(outcome);
  report["memory"] =
      Value::map({{"bytes", count(outcome.footprint.bytes)}, {"share", outcome.footprint.share}});
  report["triad"] = Value::map({{"bytes", count(outcome.triad.bytes)},
                                {"bytes_per_second", outcome.triad.bytes_per_second}});
  for (const Size& size : outcome.sizes) report["sizes"].push_back(describe(size, outcome));
}

std::string summary(const Outcome& outcome, const Reasons& reasons) {
  std::string text = table_of_sizes(outcome) + "\n";
  for (const benchmark::Finding& finding : outcome.findings) {
    text += fmt::format("{:<11}{:<7}{:9.2e}, limit {:.2e}\n", name_of(finding.check, check_names()),
                        finding.passed() ? "passed" : "FAILED", finding.value, finding.limit);
  }
  for (const std::string& reason : reasons.ineligible) text += "not eligible: " + reason + "\n";
  const Size& finest = outcome.sizes.front();
  return text + fmt::format(
                    "\nbenchmark: miniOC-{}d version {}\n"
                    "valid: {}\n"
                    "eligible: {}\n"
                    "figure_of_merit: {:.6e}\n",
                    finest.grid.dimension(), outcome.version, reasons.invalid.empty(),
                    reasons.ineligible.empty(), finest.unknowns_per_second());
}

}  // namespace minioc::app
