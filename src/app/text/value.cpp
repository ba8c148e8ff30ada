#include "app/text/value.hpp"

#include <fmt/format.h>
#include <yaml-cpp/binary.h>
#include <yaml-cpp/emitter.h>
#include <yaml-cpp/emittermanip.h>
#include <yaml-cpp/null.h>

#include <algorithm>
#include <cmath>

#include "app/text/text.hpp"

namespace minioc::app {
namespace {

/// YAML 1.1 takes an exponent for a number only after a decimal point.
std::string number_text(double number) {
  if (std::isnan(number)) return ".nan";
  if (std::isinf(number)) return number > 0 ? ".inf" : "-.inf";
  std::string text = fmt::format("{}", number);
  if (text.find('.') == std::string::npos) text.insert(std::min(text.find('e'), text.size()), ".0");
  return text;
}

/// Whether every YAML reader takes `text` for a string without quotes.
bool is_plain_word(const std::string& text) {
  const auto in_word = [](char c) { return is_letter(c) || is_digit(c) || c == '-'; };
  if (text.empty() || !is_letter(text[0]) || !std::all_of(text.begin(), text.end(), in_word)) {
    return false;
  }
  return !is_one_of(lower_case(text), {"y", "n", "yes", "no", "on", "off", "true", "false", "null",
                                       "inf", "infinity", "nan"});
}

void emit_text(YAML::Emitter& out, const std::string& text) {
  // A path may be any bytes, and YAML's text cannot hold them all.
  if (!is_utf8(text)) {
    const std::vector<unsigned char> bytes(text.begin(), text.end());
    out << YAML::Binary(bytes.data(), bytes.size());
    return;
  }
  if (!is_plain_word(text)) out << YAML::DoubleQuoted;
  out << text;
}

bool holds_only_scalars(const Value& value) {
  return std::all_of(value.members().begin(), value.members().end(),
                     [](const Value::Member& member) { return member.value.members().empty(); });
}

/// A list of scalars takes one line, and so does a row of a table.
void emit(YAML::Emitter& out, const Value& value, bool in_list) {
  switch (value.kind()) {
    case Value::Kind::null:
      out << YAML::Null;
      break;
    case Value::Kind::literal:
      out << value.scalar();
      break;
    case Value::Kind::text:
      emit_text(out, value.scalar());
      break;
    case Value::Kind::list:
      if (holds_only_scalars(value)) out << YAML::Flow;
      out << YAML::BeginSeq;
      for (const auto& member : value.members()) emit(out, member.value, true);
      out << YAML::EndSeq;
      break;
    case Value::Kind::map:
      if (value.members().empty() || (in_list && holds_only_scalars(value))) out << YAML::Flow;
      out << YAML::BeginMap;
      for (const auto& member : value.members()) {
        emit_text(out, member.key);
        emit(out, member.value, false);
      }
      out << YAML::EndMap;
      break;
  }
}

}  // namespace

Value::Value(double number) : kind_(Kind::literal), scalar_(number_text(number)) {}

Value Value::map(std::initializer_list<Member> members) {
  Value value;
  value.kind_ = Kind::map;
  value.members_ = members;
  return value;
}

Value& Value::operator[](const std::string& key) {
  if (kind_ != Kind::map) *this = map({});
  for (Member& member : members_) {
    if (member.key == key) return member.value;
  }
  return members_.emplace_back(Member{key, {}}).value;
}

Value& Value::push_back(Value item) {
  if (kind_ != Kind::list) *this = list();
  return members_.emplace_back(Member{{}, std::move(item)}).value;
}

std::string to_yaml(const Value& value) {
  YAML::Emitter out;
  out.SetOutputCharset(YAML::EscapeNonAscii);
  emit(out, value, false);
  return std::string(out.c_str()) + "\n";
}

}  // namespace minioc::app
