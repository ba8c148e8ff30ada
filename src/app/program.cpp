#include "app/program.hpp"

#include <iostream>
#include <new>
#include <optional>
#include <string_view>

#include "app/command_line.hpp"
#include "app/failure.hpp"
#include "app/input/paths.hpp"
#include "app/launcher.hpp"
#include "app/output/signal_cleanup.hpp"
#include "app/output/staged_file.hpp"
#include "app/provenance.hpp"
#include "minioc/error.hpp"
#include "minioc/runtime/runtime.hpp"

namespace minioc::app {
namespace {

constexpr int report_version = 1;

void print(const std::string& text) {
  if (!(std::cout << text << std::flush)) throw ResourceError("cannot write to standard output");
}

void on_first_rank(const Communicator& world, const std::function<void()>& work) {
  world.agree([&] {
    if (world.rank() == 0) work();
  });
}

void check_report_path(const CommandLine& line, const std::string& input) {
  if (line.report.empty() || line.report == "-" || is_stream(line.report)) return;
  if (real_path(line.report) == real_path(input)) {
    fail_at("--report", "", "it would replace the input " + input);
  }
  StagedFile(line.report, Communicator::self()).finish();
}

Value whole_report(const std::string& command, const Run& run) {
  Value report = Value::map({{"report_version", report_version}, {"command", command}});
  for (const auto& [key, value] : run.report.members()) report[key] = value;
  report["input"] = run.resolved;
  report["build"] = build_report();
  report["machine"] = machine_report(run.communicator);
  for (const auto& [key, value] : run.machine.members()) report["machine"][key] = value;
  return report;
}

void write_results(const CommandLine& line, const Run& run, const Value& report) {
  if (line.report == "-") {
    if (!line.quiet) std::cerr << run.summary;
    print(to_yaml(report));
  } else {
    // The summary survives a report that cannot be written, and the other way round.
    std::cout << run.summary << std::flush;
    if (!line.report.empty()) write_file(line.report, to_yaml(report));
    print("");
  }
  if (!run.complaint.empty()) complain(run.complaint);
}

Exit run_command(const CommandLine& line, const Communicator& world) {
  const Stopwatch clock;
  Document document = Document::load(line.input, world);
  for (const std::string& assignment : line.assignments) document.set(assignment);
  on_first_rank(world, [&] { check_report_path(line, document.path()); });
  try {
    Value resolved;
    Run run{world,      {document, resolved},
            resolved,   line.report == "-" ? "" : line.report,
            line.quiet, clock};
    for (const std::string& note : document.notes()) run.progress("note: " + printable(note));
    for (const std::string& fault : build_info().known_faults) run.progress("warning: " + fault);
    const Exit exit = line.command(run);
    const Value report = whole_report(line.name, run);
    on_first_rank(world, [&] { write_results(line, run, report); });
    return exit;
  } catch (const InputError& error) {
    throw InputError("", document.explain(error));
  }
}

/// `--version`, or `--help` with or without a command. A login node is to answer these, though
/// Kokkos cannot start there for want of a GPU.
bool only_asks(int argc, char** argv) {
  if (argc != 2 && argc != 3) return false;
  const std::string_view last = argv[argc - 1];
  return last == "--help" || last == "-h" || (argc == 2 && last == "--version");
}

}  // namespace

Exit run_program(int argc, char** argv) {
  const Communicator world = Communicator::world();
  const FailureChannel failures(world);
  std::optional<Runtime> runtime;
  try {
    if (!only_asks(argc, argv)) {
      const StartWatch watch;
      runtime.emplace(argc, argv);
    }
    discard_staged_files_on_signals();
    const CommandLine line = parse_command_line(argc, argv);
    if (line.command != nullptr) {
      return refuse_unrelated_copies(world) ? Exit::bad_input : run_command(line, world);
    }
    on_first_rank(world, [&] { print(line.answer); });
    return Exit::done;
  } catch (const InputError& error) {
    return failures.fail(error.what(), Exit::bad_input);
  } catch (const std::bad_alloc&) {
    return failures.fail("out of memory", Exit::machine_failure);
  } catch (const std::exception& error) {
    return failures.fail(error.what(), Exit::machine_failure);
  }
}

}  // namespace minioc::app
