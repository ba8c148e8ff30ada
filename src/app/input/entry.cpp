#include "app/input/entry.hpp"

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <functional>
#include <map>
#include <set>
#include <sstream>
#include <utility>

#include "app/input/tags.hpp"
#include "app/text/text.hpp"
#include "minioc/error.hpp"

namespace minioc::app {
namespace {

using Locator = std::function<std::string(int line)>;

/// Builds entries from the parser's events. yaml-cpp's own tree would keep repeated keys and
/// allow aliases that are circular or explode.
class Builder : public YAML::EventHandler {
 public:
  Builder(std::string_view text, Locator locate, Words& notes)
      : text_(text), locate_(std::move(locate)), notes_(&notes) {}
  Entry take() { return std::move(root_); }

  void OnDocumentStart(const YAML::Mark& mark) override { start_ = mark; }
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    // Within a map or a list, an empty node has the mark of what follows it.
    open(Entry::Kind::null, mark, open_.empty() ? tag_at(mark) : "", anchor);
    close();
  }
  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& text) override {
    open(Entry::Kind::scalar, mark, tag == "!" && tag_at(mark).empty() ? "" : tag, anchor, text);
    close();
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) fail(mark, "an alias stands inside its own anchor");
    count(found->second, open_.size(), mark);
    open(Entry::Kind::null, mark, "", YAML::NullAnchor) = found->second;
    close();
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(Entry::Kind::list, mark, tag, anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(Entry::Kind::map, mark, tag, anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override {
    expand_merge_key(open_.back().entry);
    close();
  }

 private:
  struct Open {
    Entry entry;
    YAML::anchor_t anchor = YAML::NullAnchor;
    std::set<std::string> keys;
    bool awaits_value = false;  // The last child is then only a key.
  };

  std::string path() const {
    std::string dotted;
    for (const Open& parent : open_) {
      if (parent.awaits_value) dotted += "." + parent.entry.children.back().key.substr(0, 60);
    }
    return dotted.empty() ? dotted : dotted.substr(1);
  }

  [[noreturn]] void fail(const YAML::Mark& mark, const std::string& cause) const {
    fail_at(locate_(mark.line), path(), cause);
  }

  std::string tag_at(const YAML::Mark& mark) const {
    return written_tag(text_.substr(std::min<std::size_t>(mark.pos, text_.size())));
  }

  /// Long text counts as many values, so that aliases cannot multiply it either.
  void count(const Entry& entry, std::size_t depth, const YAML::Mark& mark) {
    values_ += 1 + (entry.key.size() + entry.text.size()) / 256;
    if (values_ > max_input_values) {
      fail(mark, fmt::format("the input has more than {} values", max_input_values));
    }
    if (depth >= max_input_depth) {
      fail(mark, fmt::format("the input is nested more than {} deep", max_input_depth));
    }
    for (const Entry& child : entry.children) count(child, depth + 1, mark);
  }

  Entry& open(Entry::Kind kind, const YAML::Mark& mark, const std::string& tag,
              YAML::anchor_t anchor, const std::string& text = {}) {
    if (has_root_ && kind != Entry::Kind::null) {
      fail(start_, "a second YAML document starts here; a file holds one problem");
    }
    const TagVerdict verdict =
        tag.empty() || tag == "?" ? TagVerdict{} : judge_tag(tag, kind, text);
    if (!verdict.refusal.empty()) fail(mark, verdict.refusal);
    if (!verdict.note.empty()) notes_->push_back(locate_(mark.line) + ": " + verdict.note);
    Entry entry{
        verdict.is_null ? Entry::Kind::null : kind, "", "", {}, locate_(mark.line), mark.pos};
    count(entry, open_.size(), mark);
    if (!verdict.is_null) entry.text = verdict.decoded.value_or(text);
    return open_.emplace_back(Open{std::move(entry), anchor, {}, false}).entry;
  }

  void close() {
    Entry entry = std::move(open_.back().entry);
    if (open_.back().anchor != YAML::NullAnchor) anchors_[open_.back().anchor] = entry;
    open_.pop_back();
    if (open_.empty()) {
      if (entry.kind == Entry::Kind::null) return;
      root_ = std::move(entry);
      has_root_ = true;
    } else if (open_.back().entry.kind == Entry::Kind::list) {
      open_.back().entry.children.push_back(std::move(entry));
    } else if (open_.back().awaits_value) {
      add_value(open_.back(), std::move(entry));
    } else {
      add_key(open_.back(), std::move(entry));
    }
  }

  void add_key(Open& map, Entry key) const {
    if (key.kind != Entry::Kind::scalar) fail_at(key.origin, path(), "a key must be a word");
    key.key = key.text;
    map.entry.children.push_back(key);
    map.awaits_value = true;
    if (!map.keys.insert(key.key).second) {
      fail_at(key.origin, path(),
              "repeated key; it is also given at " + map.entry.find(key.key)->origin);
    }
  }

  /// A value takes the line of its key.
  static void add_value(Open& map, Entry value) {
    Entry& member = map.entry.children.back();
    member.kind = value.kind;
    member.text = std::move(value.text);
    member.children = std::move(value.children);
    map.awaits_value = false;
  }

  /// `<<: *other` supplies the keys that the map does not give itself.
  void expand_merge_key(Entry& map) {
    const Entry* found = map.find("<<");
    if (found == nullptr) return;
    const Entry merge = *found;
    map.children.erase(map.children.begin() + (found - map.children.data()));
    for (const Entry& other :
         merge.kind == Entry::Kind::list ? merge.children : std::vector{merge}) {
      if (other.kind != Entry::Kind::map) fail_at(merge.origin, path(), "'<<' must name a map");
      for (const Entry& member : other.children) {
        if (open_.back().keys.insert(member.key).second) map.children.push_back(member);
      }
    }
  }

  std::string_view text_;
  Locator locate_;
  Words* notes_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, Entry> anchors_;
  std::size_t values_ = 0;
  YAML::Mark start_;
  Entry root_;
  bool has_root_ = false;
};

void refuse_tabs(const Words& lines, const Locator& locate) {
  for (std::size_t number = 0; number < lines.size(); ++number) {
    const std::string& line = lines[number];
    const std::size_t first = line.find_first_not_of(" \t");
    if (first != std::string::npos && line[first] != '#' && line.find('\t') < first) {
      fail_at(locate(static_cast<int>(number)), "", "a tab indents this line; use spaces");
    }
  }
}

/// The parser's complaint, with the line's text and the usual remedy.
std::string syntax_error(const YAML::Exception& error, const Words& lines) {
  std::string cause = "not valid YAML: " + error.msg;
  const auto number = static_cast<std::size_t>(error.mark.line);
  if (number >= lines.size() || trimmed(lines[number]).empty()) return cause;
  cause += " in " + excerpt(trimmed(lines[number]));
  if (lines[number].rfind("```", 0) == 0) return cause + "; remove the Markdown fences";
  if (lines[number].find('?') != std::string::npos) {
    return cause + "; put a formula with '? :' in quotes";
  }
  return cause + "; check the indentation, brackets and quotes here and above";
}

}  // namespace

const Entry* Entry::find(const std::string& name) const {
  const auto found = std::find_if(children.begin(), children.end(),
                                  [&](const Entry& child) { return child.key == name; });
  return kind != Kind::map || found == children.end() ? nullptr : &*found;
}

Entry* Entry::find(const std::string& name) {
  return const_cast<Entry*>(std::as_const(*this).find(name));
}

Entry parse_yaml(const std::string& text, const std::string& source, Words& notes, bool numbered) {
  const Locator locate = [&](int line) {
    return numbered ? fmt::format("{}:{}", source, std::max(line, 0) + 1) : source;
  };
  const Words lines = split(text, '\n');
  refuse_tabs(lines, locate);
  std::istringstream stream(text);
  Builder builder(text, locate, notes);
  try {
    YAML::Parser parser(stream);
    // yaml-cpp answers a stray comma with empty documents without end.
    for (std::size_t documents = 0; parser.HandleNextDocument(builder); ++documents) {
      if (documents > lines.size()) fail_at(source, "", "not valid YAML: a stray ',' or bracket");
    }
  } catch (const YAML::Exception& error) {
    fail_at(locate(error.mark.line), "", syntax_error(error, lines));
  }
  return builder.take();
}

std::string placed(const std::string& origin, const std::string& key, const std::string& cause) {
  return (origin.empty() ? "" : origin + ": ") + (key.empty() ? "" : key + ": ") + cause;
}

void fail_at(const std::string& origin, const std::string& key, const std::string& cause) {
  throw InputError("", placed(origin, key, cause));
}

}  // namespace minioc::app
