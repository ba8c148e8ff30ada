#include "keywords.hpp"

#include "app/input/problem_input.hpp"
#include "app/input/schema.hpp"
#include "app/input/settings.hpp"

namespace minioc::python {
namespace {

using app::Entry;
using app::Value;

[[noreturn]] void refuse_keyword(const std::string& key) {
  app::Words known = app::keys_of("grid");
  for (const std::string& other : app::keys_of("problem")) known.push_back(other);
  known.emplace_back("solver");
  const std::string home = app::home_of(key).value_or("");
  const bool is_nested = home == "solver" || home.rfind("problem.", 0) == 0;
  app::fail_at("", key,
               "unknown keyword; " +
                   (is_nested ? "it belongs under '" + home.substr(home.find('.') + 1) + "'"
                              : app::suggestion(key, known)));
}

/// `resolved` without the defaults, which would go stale when a caller changes the dimension.
Value given_part(const Value& resolved, const Entry& given) {
  if (resolved.kind() != Value::Kind::map) return resolved;
  Value part = Value::map({});
  for (const auto& [key, value] : resolved.members()) {
    if (const Entry* entry = given.find(key)) part[key] = given_part(value, *entry);
  }
  return part;
}

}  // namespace

app::Document document_of(const Entry& keywords) {
  const auto section = [](const char* name) {
    return Entry{Entry::Kind::map, name, "", {}, "", 0};
  };
  Entry root = section("");
  root.children = {section("grid"), section("problem")};
  for (const Entry& entry : keywords.children) {
    const std::string home = app::is_one_of(entry.key, app::keys_of("grid")) ? "grid" : "problem";
    if (entry.key == "solver") {
      root.children.push_back(entry);
    } else if (app::is_one_of(entry.key, app::keys_of(home))) {
      root.find(home)->children.push_back(entry);
    } else {
      refuse_keyword(entry.key);
    }
  }
  return app::Document(root);
}

Value keywords_of(const std::string& bytes, const std::string& path) {
  const app::Document document(bytes, path);
  Value resolved;
  try {
    const app::Section root(document, resolved);
    app::read_problem(root, app::read_grid(root));
    app::read_options(root);
  } catch (const InputError& error) {
    throw InputError("", document.explain(error));
  }
  Value given = given_part(resolved, document.root());
  Value keywords = given["grid"];
  for (const auto& [key, value] : given["problem"].members()) keywords[key] = value;
  if (!given["solver"].members().empty()) keywords["solver"] = given["solver"];
  return keywords;
}

}  // namespace minioc::python
