#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "minioc/grid.hpp"

namespace minioc::app {

using Words = std::vector<std::string>;

// Unlike those of <cctype>, these do not depend on the locale.
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}
std::string lower_case(std::string text);

std::string trimmed(std::string_view text);
std::string replace_all(std::string text, std::string_view from, std::string_view to);
Words split(std::string_view text, char separator);
bool is_one_of(std::string_view word, const Words& words);
bool is_utf8(std::string_view text);

/// `text` on one line, with control characters and broken UTF-8 escaped.
std::string printable(std::string_view text);
/// A user's text for a message: in quotes, and cut short if it is long.
std::string excerpt(std::string_view text);
/// Such as "x = 0.5, y = 1".
std::string point_text(const Grid& grid, const std::array<int, 3>& node);
/// "a, b or c".
std::string alternatives(const Words& words);
/// The one of `words` that `word` may be a slip for.
std::optional<std::string> nearest(const std::string& word, const Words& words);
/// "did you mean 'w'?" if one of `words` is close to `word`, and else a list of them all.
std::string suggestion(const std::string& word, const Words& words);

}  // namespace minioc::app
