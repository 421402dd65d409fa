#include "scenario/as_json.hpp"

#include <algorithm>
#include <cmath>

#include "scenario/key_forms.hpp"
#include "scenario/text.hpp"
#include "scenario/toml_reader.hpp"

namespace fadeout {
namespace {

using JsonMembers = std::vector<std::pair<std::string, const toml::node*>>;

void gather_json_members(const toml::table& table, const std::string& prefix, bool joins,
                         JsonMembers& members) {
  for (const auto& [key, node] : table) {
    const std::string name = prefix + std::string(key.str());
    // A table that a dotted key makes starts at that key, and any other at its bracket.
    if (joins && !is_inner_table(name) && node.is_table() &&
        node.source().begin == key.source().begin) {
      gather_json_members(*node.as_table(), name + '.', joins, members);
    } else {
      members.emplace_back(name, &node);
    }
  }
}

std::string json_of_value(const toml::node& node, const std::string& key) {
  const Entry entry(node, key);
  if (entry.is_text()) return toml_string(entry.text());
  if (entry.is_flag()) return entry.flag() ? "true" : "false";
  if (node.is_date()) return fmt::format(R"({{"$date": "{}"}})", iso_text(entry.date()));
  if (const auto* whole = node.as_integer()) {
    const std::string digits = std::to_string(whole->get());
    return std::abs(static_cast<double>(whole->get())) < 0x1p53 ? digits : toml_string(digits);
  }
  const auto* real = node.as_floating_point();
  if (real == nullptr || !std::isfinite(real->get()))
    entry.fail("a scenario holds only finite numbers, text, dates, true and false");
  return number_text(real->get());
}

std::string json_of_node(const toml::node& node, const std::string& key, bool is_top = false) {
  std::string items;
  const auto add = [&](const std::string& item) { items += (items.empty() ? "" : ", ") + item; };
  if (const toml::array* list = node.as_array()) {
    for (const toml::node& item : *list) add(json_of_node(item, key));
    return '[' + items + ']';
  }
  if (!node.is_table()) return json_of_value(node, key);
  JsonMembers members;
  gather_json_members(*node.as_table(), "", !is_top && key != "rows", members);
  std::ranges::stable_sort(members, [](const auto& a, const auto& b) {
    return a.second->source().begin < b.second->source().begin;
  });
  for (const auto& [name, member] : members)
    add(toml_string(name) + ": " + json_of_node(*member, name));
  return '{' + items + '}';
}

}  // namespace

std::string toml_as_json(std::string_view text, const std::string& source) {
  return json_of_node(parse_toml(text, source), "", true) + '\n';
}

}  // namespace fadeout
