#include "app/input/stored_report.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace minioc::app {
namespace {

/// The text under a dotted key, or none if it is absent.
std::string text_under(const Entry& map, std::string_view dotted) {
  const Entry* entry = &map;
  for (const std::string& key : split(dotted, '.')) {
    entry = entry->find(key);
    if (entry == nullptr) return {};
  }
  return entry->text;
}

/// Release 1.1 wrote the precision that `auto` came to in place of `auto`. It refused to be asked
/// for `single` where the state has bounds, so there the word can only stand for `auto`.
bool single_stands_for_auto(const Entry& report) {
  const auto binds = [&](const std::string& key, const char* infinity) {
    const Entry* problem = report.find("input")->find("problem");
    const Entry* bound = problem == nullptr ? nullptr : problem->find(key);
    return bound != nullptr && bound->text != infinity;
  };
  return text_under(report, "build.version").rfind("1.1.", 0) == 0 &&
         text_under(report, "command") == "solve" &&
         text_under(report, "input.solver.precision") == "single" &&
         (binds("state_lower", "-.inf") || binds("state_upper", ".inf"));
}

}  // namespace

std::string without_results(std::string_view text) {
  const Words needed{"report_version", "command", "input", "build"};
  std::string kept;
  bool has_version = false;
  bool keeps = true;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find('\n', start), text.size());
    const std::string_view line = text.substr(start, end - start);
    if (!line.empty() && is_letter(line[0])) {
      const std::string_view key = line.substr(0, line.find(':'));
      has_version = has_version || key == "report_version";
      keeps = is_one_of(key, needed);
    }
    if (keeps) kept += line;
    kept += '\n';
    start = end + 1;
  }
  if (!has_version) return std::string(text);
  return kept.erase(kept.find_last_not_of('\n') + 1) + '\n';
}

bool is_report(const Entry& root) {
  return root.find("report_version") != nullptr && root.find("input") != nullptr;
}

Entry input_of_report(const Entry& report, Words& notes) {
  // `rate` and `plan` are also keys of a report.
  for (const char* section : {"grid", "problem", "solver", "output", "bench"}) {
    if (const Entry* stray = report.find(section)) {
      notes.push_back(fmt::format("{}: '{}' is ignored, since in a report only 'input' counts",
                                  stray->origin, section));
    }
  }
  Entry input = *report.find("input");
  if (single_stands_for_auto(report)) input.find("solver")->find("precision")->text = "auto";
  return input;
}

}  // namespace minioc::app
