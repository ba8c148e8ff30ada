#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

namespace minioc::app {

constexpr std::size_t max_input_bytes = std::size_t{1} << 18;
constexpr std::size_t max_input_depth = 16;
constexpr std::size_t max_input_values = 100'000;

struct NodeArray;

/// A node of parsed YAML, or of Python's keywords. Aliases and merge keys are expanded, and no map
/// repeats a key.
struct Entry {
  enum class Kind { null, scalar, list, map, array };

  Kind kind = Kind::null;
  std::string key;  ///< Its name in the map that holds it.
  std::string text;
  std::vector<Entry> children;
  std::string origin;  ///< "file:line", or the --set that gave it; empty for a keyword.
  int offset = 0;      ///< In the source text.
  std::shared_ptr<const NodeArray> array{};  ///< Only Python gives one.

  const Entry* find(const std::string& name) const;
  Entry* find(const std::string& name);
};

/// Parses UTF-8 text that holds one YAML document. An origin is `source`, and the line if
/// `numbered`. What is accepted but deserves a word is added to `notes`.
Entry parse_yaml(const std::string& text, const std::string& source,
                 std::vector<std::string>& notes, bool numbered = true);

/// "origin: key: cause", without the parts that are empty.
std::string placed(const std::string& origin, const std::string& key, const std::string& cause);

/// Throws an InputError whose message already has its place.
[[noreturn]] void fail_at(const std::string& origin, const std::string& key,
                          const std::string& cause);

}  // namespace minioc::app
