#include "app/input/tags.hpp"

#include <yaml-cpp/binary.h>

#include <algorithm>
#include <vector>

#include "app/text/text.hpp"

namespace minioc::app {
namespace {

/// Whether the node means without the tag what it means with it.
bool is_redundant(const std::string& tag, Entry::Kind kind, const std::string& text) {
  if (kind == Entry::Kind::list) return is_one_of(tag, {"!!seq", "!!python/list"});
  if (kind == Entry::Kind::map) return is_one_of(tag, {"!!map", "!!python/dict"});
  if (is_one_of(tag, {"!!int", "!!python/int", "!!python/long"})) {
    return text.find_first_not_of("+-_0123456789") == std::string::npos;
  }
  if (is_one_of(tag, {"!!bool", "!!python/bool"})) {
    return is_one_of(lower_case(text), {"true", "false", "yes", "no", "on", "off"});
  }
  if (tag == "!!merge") return text == "<<";
  return is_one_of(tag, {"!!str", "!!float", "!!python/str", "!!python/unicode", "!!python/float"});
}

std::string why_refused(const std::string& tag) {
  const bool is_python = tag.rfind("!!python/", 0) == 0;
  if (is_python && tag.find("numpy") != std::string::npos) {
    return "PyYAML wrote a NumPy value here, with the tag " + excerpt(tag) +
           "; convert it with float(), int() or .tolist() before the dump, or save an array with "
           "numpy.save and give {file: data.npy}";
  }
  if (is_python) {
    return "PyYAML wrote a Python object here, with the tag " + excerpt(tag) +
           "; dump plain numbers, strings, lists and dicts with yaml.safe_dump";
  }
  if (tag.rfind("!!", 0) == 0) return "the YAML tag " + excerpt(tag) + " cannot be used here";
  return "unknown YAML tag " + excerpt(tag) +
         "; remove it, or to negate a condition write '(condition) == 0'";
}

}  // namespace

std::string written_tag(std::string_view source) {
  constexpr std::string_view blanks = " \t\n";
  const auto skip_to = [&](std::size_t at) { source.remove_prefix(std::min(at, source.size())); };
  // An anchor, and comments after it, may come first.
  while (source.find_first_of("&#") == 0) {
    skip_to(source.find_first_of(source[0] == '#' ? "\n" : blanks));
    skip_to(source.find_first_not_of(blanks));
  }
  if (source.substr(0, 1) != "!") return {};
  return std::string(source.substr(0, source.find_first_of(blanks)));
}

TagVerdict judge_tag(const std::string& tag, Entry::Kind kind, const std::string& text) {
  const std::string name = replace_all(tag, "tag:yaml.org,2002:", "!!");
  const bool is_collection = kind == Entry::Kind::list || kind == Entry::Kind::map;
  if (is_one_of(name, {"!!null", "!!python/none"}) && !is_collection &&
      is_one_of(lower_case(text), {"", "~", "null"})) {
    return {"", "", true};
  }
  if (name == "!!binary" && kind == Entry::Kind::scalar) {
    // Only as a report writes it: for a path that is not UTF-8.
    const std::vector<unsigned char> bytes = YAML::DecodeBase64(text);
    const std::string path(bytes.begin(), bytes.end());
    if (!is_utf8(path)) return {"", "", false, path};
  }
  if (name == "!!python/tuple" && kind == Entry::Kind::list) {
    return {"", "PyYAML wrote a tuple here, which is read as a list; yaml.safe_dump writes no tag"};
  }
  if (name.empty() || (kind != Entry::Kind::null && is_redundant(name, kind, text))) return {};
  return {why_refused(name)};
}

}  // namespace minioc::app
