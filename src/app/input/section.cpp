#include "app/input/section.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "app/formula/formula.hpp"
#include "app/input/schema.hpp"

namespace minioc::app {
namespace {

std::string describe(const Entry& entry) {
  if (entry.kind == Entry::Kind::scalar) return excerpt(entry.text);
  if (entry.kind == Entry::Kind::null) return "no value";
  if (entry.kind == Entry::Kind::array) return "an array";
  return entry.kind == Entry::Kind::list ? "a list" : "a map";
}

/// RED-BLACK, red_black and Red Black are one word.
std::string canonical(const std::string& word) {
  return replace_all(replace_all(lower_case(trimmed(word)), "_", "-"), " ", "-");
}

/// Within braces a comma ends a value, and what follows it becomes a key.
std::string why_unknown(const Entry& entry, const Words& keys) {
  const std::string& key = entry.key;
  const auto holds = [&](const char* any) { return key.find_first_of(any) != std::string::npos; };
  if (entry.kind == Entry::Kind::null && !key.empty() && is_digit(key[0]) && !holds("()")) {
    return "if the comma before it is a decimal comma, write a point";
  }
  if (holds("()")) return "within braces, put a formula with a comma in quotes";
  if (holds(":=")) return "write 'key: value', with a space after the colon";
  if (holds(".")) return "dotted keys are for --set; in a file, indent a key under its section";
  if (const auto home = home_of(key)) {
    return home->empty() ? "it starts a section, so do not indent it"
                         : fmt::format("it belongs under '{}'", *home);
  }
  return suggestion(key, keys);
}

/// Checks the map `entry` at `path`, and at the top level also sections that the command ignores.
void refuse_unknown_keys(const Entry& entry, const std::string& path) {
  const Words keys = keys_of(path);
  for (const Entry& child : entry.children) {
    const std::string dotted = (path.empty() ? "" : path + ".") + child.key.substr(0, 60);
    if (!is_one_of(child.key, keys)) {
      fail_at(child.origin, dotted, "unknown key; " + why_unknown(child, keys));
    }
    if (child.kind == Entry::Kind::map && path.empty()) refuse_unknown_keys(child, dotted);
  }
}

/// Whether two items of a list, such as the 0 and 5 of [0,5, 1], may be one number. They are
/// taken as two in [0,5,1], where no comma has a space, unless the second is like 05.
/// With `thousands`, only pairs like 2,048 count.
std::optional<std::string> split_number(const std::vector<Entry>& items, bool thousands) {
  const auto touches = [&](std::size_t i) {
    return items[i].offset == items[i - 1].offset + static_cast<int>(items[i - 1].text.size()) + 1;
  };
  bool spaced = false;
  for (std::size_t i = 1; i < items.size(); ++i) spaced = spaced || !touches(i);
  for (std::size_t i = 1; i < items.size(); ++i) {
    const std::string& whole = items[i - 1].text;
    const std::string& fraction = items[i].text;
    if (!touches(i) || whole.find_first_not_of("+-0123456789") != std::string::npos ||
        fraction.empty() || !is_digit(fraction[0]) || fraction.find('.') != std::string::npos) {
      continue;
    }
    if (thousands && (whole.size() > 2 || fraction.size() != 3)) continue;
    if (spaced || (fraction[0] == '0' && fraction.size() > 1)) {
      return fmt::format("{},{}", whole, fraction);
    }
  }
  return std::nullopt;
}

}  // namespace

Section::Section(const Document& document, Value& resolved)
    : document_(&document),
      entry_(&document.root()),
      origin_(document.path()),
      resolved_(&resolved) {
  refuse_unknown_keys(*entry_, path_);
}

Section::Section(const Section& parent, const std::string& key)
    : document_(parent.document_),
      entry_(parent.find(key)),
      path_(parent.dotted(key)),
      origin_(entry_ == nullptr ? parent.origin_ : entry_->origin),
      resolved_(&(*parent.resolved_)[key]) {}

Section Section::section(const std::string& key) const {
  if (has(key) && find(key)->kind != Entry::Kind::null) {
    const std::string what = "a map with " + alternatives(keys_of(dotted(key)));
    refuse_unknown_keys(require(key, Entry::Kind::map, what), dotted(key));
  }
  return {*this, key};
}

const Entry* Section::find(const std::string& key) const {
  return entry_ == nullptr ? nullptr : entry_->find(key);
}

std::string Section::dotted(const std::string& key) const {
  return path_.empty() ? key : path_ + "." + key;
}

void Section::fail(const std::string& key, const std::string& cause) const {
  fail_at(has(key) ? find(key)->origin : origin_, dotted(key), cause);
}

const Entry& Section::require(const std::string& key, Entry::Kind kind,
                              const std::string& what) const {
  const Entry* entry = find(key);
  if (entry == nullptr) fail(key, "this key is required; give " + what);
  if (entry->kind != kind) fail(key, fmt::format("expected {}, found {}", what, describe(*entry)));
  return *entry;
}

bool Section::is_word(const std::string& key, const std::string& word) const {
  if (!has(key) || canonical(find(key)->text) != canonical(word)) return false;
  record(key, word);
  return true;
}

bool Section::is_unset(const std::string& key) const {
  if (has(key) && find(key)->kind != Entry::Kind::null) return false;
  record(key, {});
  return true;
}

double Section::to_number(const std::string& key, const Entry& entry) const {
  std::string detail;
  try {
    if (entry.kind == Entry::Kind::scalar) {
      const std::optional<double> value = Formula(entry.text).number();
      if (value && !std::isnan(*value)) return *value;
    }
  } catch (const InputError& error) {
    if (std::any_of(entry.text.begin(), entry.text.end(), is_digit)) {
      detail = fmt::format(": {}", error.what());
    }
  }
  fail_at(find(key)->kind == Entry::Kind::list ? entry.origin : find(key)->origin, dotted(key),
          "expected a number, found " + describe(entry) + detail);
}

std::int64_t Section::to_integer(const std::string& key, const Entry& entry, std::int64_t least,
                                 std::int64_t most) const {
  std::int64_t value = 0;
  const char* end = entry.text.data() + entry.text.size();
  const auto [stop, error] = std::from_chars(entry.text.data(), end, value);
  bool fits = true;
  if (error != std::errc{} || stop != end) {
    const double number = to_number(key, entry);
    if (number != std::floor(number))
      fail(key, "expected a whole number, found " + describe(entry));
    fits = std::abs(number) < 0x1p53;
    value = fits ? static_cast<std::int64_t>(number) : 0;
  }
  if (!fits || value < least || value > most) {
    fail(key, fmt::format("must be from {} to {}, found {}", least, most, describe(entry)));
  }
  return value;
}

double Section::number(const std::string& key, std::optional<double> fallback) const {
  const double value = fallback && !has(key)
                           ? *fallback
                           : to_number(key, require(key, Entry::Kind::scalar, "a number"));
  record(key, value);
  return value;
}

std::int64_t Section::integer(const std::string& key, std::optional<std::int64_t> fallback,
                              std::int64_t least, std::int64_t most) const {
  const std::int64_t value =
      fallback && !has(key)
          ? *fallback
          : to_integer(key, require(key, Entry::Kind::scalar, "a whole number"), least, most);
  record(key, value);
  return value;
}

bool Section::flag(const std::string& key, bool fallback) const {
  bool value = fallback;
  if (has(key)) {
    const Entry& entry = require(key, Entry::Kind::scalar, "true or false");
    value = is_one_of(canonical(entry.text), {"true", "yes", "on"});
    if (!value && !is_one_of(canonical(entry.text), {"false", "no", "off"})) {
      fail(key, "expected true or false, found " + describe(entry));
    }
  }
  record(key, value);
  return value;
}

std::string Section::text(const std::string& key) const {
  const std::string& value = require(key, Entry::Kind::scalar, "text").text;
  if (value.empty()) fail(key, "must not be empty");
  if (value.find('\0') != std::string::npos) fail(key, "must not hold a zero byte");
  record(key, value);
  return value;
}

std::vector<double> Section::numbers(const std::string& key) const {
  const Entry& list = require(key, Entry::Kind::list, "a list of numbers");
  if (const auto pair = split_number(list.children, false)) {
    fail(key,
         excerpt(*pair) + " may have a decimal comma; write a point, or a space after every comma");
  }
  std::vector<double> values;
  values.reserve(list.children.size());
  for (const Entry& item : list.children) values.push_back(to_number(key, item));
  record(key, values);
  return values;
}

std::vector<int> Section::integers(const std::string& key, int least) const {
  constexpr int most = 1 << 29;  // Leaves room in an int for halos and padding.
  const Entry& list = require(key, Entry::Kind::list, "a list with a whole number for each axis");
  if (const auto pair = split_number(list.children, true)) {
    fail(key,
         excerpt(*pair) + " may be one number; drop its comma, or put a space after every comma");
  }
  std::vector<int> values;
  values.reserve(list.children.size());
  for (const Entry& item : list.children) {
    values.push_back(static_cast<int>(to_integer(key, item, least, most)));
  }
  record(key, values);
  return values;
}

std::size_t Section::pick(const std::string& key, const std::string& fallback,
                          const Words& words) const {
  const std::string given =
      has(key) ? require(key, Entry::Kind::scalar, alternatives(words)).text : fallback;
  for (std::size_t index = 0; index < words.size(); ++index) {
    if (canonical(words[index]) == canonical(given)) {
      record(key, words[index]);
      return index;
    }
  }
  fail(key, fmt::format("unknown value {}; {}", excerpt(given), suggestion(given, words)));
}

}  // namespace minioc::app
