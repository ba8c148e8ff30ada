#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "app/input/entry.hpp"

namespace minioc::app {

/// The tag that is written on the node which starts `source`, or nothing. yaml-cpp reports a quoted
/// scalar like one with a bare `!`, and loses the tag of an empty document.
std::string written_tag(std::string_view source);

/// What a YAML tag means for its node.
struct TagVerdict {
  std::string refusal{};  ///< Why the tag cannot be honoured, and what to write.
  std::string note{};     ///< What the user should know of one that is honoured.
  bool is_null = false;
  std::optional<std::string> decoded{};  ///< The text that a scalar stands for, if not its own.
};

/// `text` is that of a scalar.
TagVerdict judge_tag(const std::string& tag, Entry::Kind kind, const std::string& text);

}  // namespace minioc::app
