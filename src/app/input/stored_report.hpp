#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "app/input/entry.hpp"
#include "app/text/text.hpp"

namespace minioc::app {

/// A report has a row for each solve of a sweep and for each rank, so it may outgrow an input.
constexpr std::size_t max_report_bytes = std::size_t{1} << 25;

/// The text of a report with only the keys that `input_of_report` reads, on the lines that they
/// had. Any other text comes back whole.
std::string without_results(std::string_view text);

bool is_report(const Entry& root);

/// The input that repeats the report's run. What deserves a word is added to `notes`.
Entry input_of_report(const Entry& report, Words& notes);

}  // namespace minioc::app
