#include "scenario/toml_reader.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <sstream>

#include "scenario/key_advice.hpp"
#include "scenario/names.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

std::string shown(const toml::node& node) {
  if (node.is_table()) return "a table";
  if (node.is_array()) return "a list";
  if (const auto* text = node.as_string()) return '"' + text->get() + '"';
  if (const auto* real = node.as_floating_point()) return fmt::format("{}", real->get());
  std::ostringstream out;
  node.visit([&](const auto& value) { out << value; });
  return out.str();
}

std::string_view line_of(std::string_view text, std::size_t line) {
  for (; line > 1 && text.find('\n') != std::string_view::npos; --line) {
    text.remove_prefix(text.find('\n') + 1);
  }
  return text.substr(0, text.find('\n'));
}

/// Returns a hint for the usual mistakes of someone who is new to TOML, or an empty text.
std::string advice_on_syntax(std::string_view line, std::string_view problem) {
  if (line.find("\u201C") != std::string_view::npos) return "; use straight quotes (\")";
  line = trimmed(line.substr(0, line.find('#')));
  for (const std::string name :
       {"season", "series", "intervention", "strategy", "place", "vector", "drug", "vaccine"}) {
    if (line == '[' + name + ']')
      return fmt::format("; to have several, write [[{}]] for each", name);
  }
  const std::size_t equals = line.find('=');
  if (equals == std::string_view::npos || problem.find("redefine") != std::string_view::npos)
    return "";
  const std::string value = lower_case(trimmed(line.substr(equals + 1)));
  if (value == "true" || value == "false" || value == "t" || value == "f")
    return "; write true or false, in small letters";
  if (value == "na" || value == "null" || value == "none")
    return "; leave out a key that has no value";
  if (value.starts_with("c(")) return "; write a list as [1, 2, 3]";
  return !value.empty() && value[0] >= 'a' && value[0] <= 'z' ? "; put text in quotes" : "";
}

/// Returns the length of the comment or the quoted text that `text` starts with, or else 1.
std::size_t length_of_token(std::string_view text) {
  if (text[0] == '#') return std::min(text.find('\n'), text.size());
  if (text[0] != '"' && text[0] != '\'') return 1;
  const std::string_view quote = text.substr(0, text.starts_with(std::string(3, text[0])) ? 3 : 1);
  std::size_t at = quote.size();
  while (at < text.size() && !text.substr(at).starts_with(quote) &&
         (quote.size() == 3 || text[at] != '\n'))
    at += text[0] == '"' && text[at] == '\\' ? 2U : 1U;
  // A text of several lines may end with quotation marks of its own.
  return std::min(quote.size() == 3 ? text.find_first_not_of(text[0], at) : at + 1, text.size());
}

/// The parser recurses for each list, table and part of a dotted key, so enough of them overflow
/// its stack.
void reject_deep_nesting(std::string_view text, const std::string& source) {
  constexpr int max_depth = 100;
  std::vector<int> opened{0};  // the depth within each open bracket
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); at += length_of_token(text.substr(at))) {
    const char c = text[at];
    if (c == '[' || c == '{') opened.push_back(++depth);
    if ((c == ']' || c == '}') && opened.size() > 1) opened.pop_back();
    if (c == ',' || c == '\n' || c == ']' || c == '}') depth = opened.back();
    if (c == '.') ++depth;
    if (depth <= max_depth) continue;
    reject({source, 1 + static_cast<std::size_t>(std::ranges::count(text.substr(0, at), '\n'))},
           "{} more than {} levels of nesting, counting lists, tables and dots",
           c == '.' ? "a key has" : "a value has", max_depth);
  }
}

}  // namespace

toml::table parse_toml(std::string_view text, const std::string& source) {
  reject_deep_nesting(text, source);
  try {
    return toml::parse(text, source);
  } catch (const toml::parse_error& error) {
    const std::size_t number = error.source().begin.line;
    const std::string_view line = trimmed(line_of(text, number));
    reject({source, number}, "{}{}\n    {}", error.description(),
           advice_on_syntax(line, error.description()), line.size() > 200 ? "" : line);
  }
}

Where Entry::where() const {
  const toml::source_region& region = node_->source();
  if (!region.path || region.path->starts_with("--set")) return {"--set"};
  return {*region.path, key_.empty() ? 0 : region.begin.line};
}

void Entry::fail(std::string_view why) const {
  if (is_table() || is_list()) reject(where(), "{}: {}", key_, why);
  reject(where(), "{} = {}: {}", key_, shown(*node_), why);
}

void Entry::refuse(std::string_view why) const {
  if (!is_stored_) fail(why);
}

double Entry::number(const Parameter& parameter, std::optional<StartDate> start) const {
  if (parameter.kind == Kind::product) fail(only_named);
  double value = unset;
  if (parameter.kind == Kind::day &&
      (node_->is_date() || (start && is_text() && !parse_number(text())))) {
    if (!start) fail("a date needs start_date at the top of the scenario");
    value = start->day_of(date());
    if (value < parameter.min)
      fail(start->has_leap_days() ? "this is before start_date, " + iso_text(start->date())
                                  : fmt::format("this is before start_year, {}", start->year()));
  } else if (const auto* whole = node_->as_integer()) {
    value = static_cast<double>(whole->get());
  } else if (const auto* real = node_->as_floating_point()) {
    value = parameter.without_rounding_error(real->get()) + 0.0;  // Adding 0 turns -0 into 0.
  } else {
    fail(fmt::format("expected {}, found {}", parameter.allowed(),
                     is_text() ? "text" : shown(*node_)));
  }
  if (const auto why = parameter.objection(value)) {
    if (!std::isfinite(value)) fail(*why);
    refuse(*why);
  }
  return value;
}

std::size_t Entry::size(const Parameter& parameter, std::optional<StartDate> start) const {
  const double value = number(parameter, start);
  if (const auto why = parameter.objection(value)) fail(*why);
  return static_cast<std::size_t>(value);
}

std::vector<double> Entry::numbers(const Parameter& parameter,
                                   std::optional<StartDate> start) const {
  std::vector<double> values;
  for (const Entry& item : list()) values.push_back(item.number(parameter, start));
  if (values.empty()) fail("the list is empty; expected at least one value");
  return values;
}

std::uint64_t Entry::unsigned_64() const {
  if (const auto* whole = node_->as_integer(); whole != nullptr && whole->get() >= 0) {
    return static_cast<std::uint64_t>(whole->get());
  }
  // TOML's integers end at 2^63 - 1, so larger ones come as text.
  if (const auto* text = node_->as_string()) {
    const std::string& digits = text->get();
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (error == std::errc{} && end == digits.data() + digits.size()) return value;
  }
  // R prints 100000 as 1e+05, which TOML reads as a real number.
  const std::optional<double> real = is_text() ? parse_number(text()) : node_->value<double>();
  if (real && *real >= 0 && *real == std::floor(*real)) {
    if (*real < 0x1p53) return static_cast<std::uint64_t>(*real);
    if (*real < 0x1p64) fail("so large a number may have lost its last digits; write them all");
  }
  fail("expected a whole number from 0 to 18446744073709551615");
}

bool Entry::flag() const {
  if (!node_->is_boolean()) fail("expected true or false");
  return node_->as_boolean()->get();
}

std::string Entry::text() const {
  if (!is_text()) fail("expected text in quotes");
  return node_->as_string()->get();
}

Date Entry::date() const {
  std::optional<Date> date;
  if (const auto* native = node_->as_date()) {
    date = make_date(native->get().year, native->get().month, native->get().day);
  } else if (is_text() && text().find('-') == 4) {
    date = read_date(text(), {}).day_first;
  }
  if (!date) fail("expected a date such as 1966-11-15");
  return *date;
}

std::size_t Entry::choice(std::span<const std::string> words) const {
  const auto found = std::ranges::find_if(
      words, [&](const std::string& word) { return is_text() && is_same_text(word, text()); });
  if (found == words.end()) {
    const std::string all = "expected " + listed(words);
    const std::string hint = is_text() ? suggest(text(), words) : all;
    fail(hint == all ? all : all + "; " + hint);
  }
  return static_cast<std::size_t>(found - words.begin());
}

std::vector<Entry> Entry::list() const {
  if (is_table()) fail(fmt::format("expected a list; write [[{}]] for a list of tables", key_));
  if (!is_list()) return {*this};
  std::vector<Entry> items;
  for (const toml::node& item : *node_->as_array()) items.emplace_back(item, key_, is_stored_);
  return items;
}

const toml::table& Entry::table() const {
  if (!is_table()) fail("expected a table");
  return *node_->as_table();
}

std::vector<Entry> Entry::members() const {
  std::vector<Entry> entries;
  for (const auto& [key, node] : table())
    entries.emplace_back(node, std::string(key.str()), is_stored_);
  std::ranges::stable_sort(entries, [](const Entry& a, const Entry& b) {
    return a.node_->source().begin < b.node_->source().begin;
  });
  return entries;
}

std::optional<Entry> Entry::find(const std::string& key) const {
  const toml::node* node = table().get(key);
  if (node == nullptr) return std::nullopt;
  return Entry(*node, key_.empty() ? key : key_ + '.' + key, is_stored_);
}

Entry Entry::require(const std::string& key) const {
  std::optional<Entry> entry = find(key);
  if (!entry) reject(where(), "'{}' is missing{}", key, key_.empty() ? "" : " from " + key_);
  return *entry;
}

void Entry::allow_only(std::span<const std::string> known) const {
  for (const Entry& member : members()) {
    if (std::ranges::count(known, member.key()) > 0) continue;
    reject(member.where(), "unknown key '{}'{}; {}", member.key(),
           key_.empty() ? "" : " in " + key_, advise_on_key(member.key(), known));
  }
}

std::vector<Entry> Entry::dotted_members(std::span<const std::string> arguments) const {
  const auto is_value = [&](const Entry& entry) {
    if (!entry.is_table() || entry.table().empty()) return true;
    return std::ranges::any_of(entry.members(), [&](const Entry& member) {
      // `scale` is an argument of a range and also the key of a series.
      const bool key_too = member.key() == "scale" && !member.is_text();
      return !key_too && std::ranges::count(arguments, member.key()) > 0;
    });
  };
  std::vector<Entry> leaves;
  for (std::vector<Entry> open = members(); !open.empty();) {
    const Entry entry = std::move(open.back());
    open.pop_back();
    if (is_value(entry)) {
      leaves.push_back(entry);
      continue;
    }
    for (const Entry& member : entry.members()) {
      open.emplace_back(*member.node_, entry.key_ + '.' + member.key_, is_stored_);
    }
  }
  std::ranges::sort(leaves, [](const Entry& a, const Entry& b) {
    return a.node_->source().begin < b.node_->source().begin;
  });
  return leaves;
}

}  // namespace fadeout
