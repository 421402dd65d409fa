#include "scenario/stored_rows.hpp"

#include <fmt/ranges.h>

#include "scenario/readers.hpp"
#include "scenario/site_split.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

constexpr std::string_view empty_cell = "-";

const char* key_of(Split split) {
  if (split == Split::none) return "all";
  return split == Split::districts ? "points" : "places";
}

std::string text_of(const SiteRows& rows) {
  std::string text = "\"";
  for (std::size_t row = 0; row < rows[0].size(); ++row) {
    for (const std::vector<double>& column : rows) {
      if (row > 0 || &column != rows.data()) text += &column == rows.data() ? ';' : ' ';
      text += is_set(column[row]) ? number_text(column[row]) : std::string(empty_cell);
    }
  }
  return text + '"';
}

SiteRows rows_in(const Entry& entry, std::span<const Parameter> ranges) {
  const std::string text = entry.text();
  const auto fail = [&](std::string_view why) {
    reject(entry.where(), "{}: {}", entry.key(), why);
  };
  SiteRows rows(ranges.size());
  for (std::size_t at = 0, column = 0; at < text.size(); column = (column + 1) % ranges.size()) {
    const std::size_t end = std::min(text.find_first_of(" ;", at), text.size());
    const std::string_view cell = std::string_view(text).substr(at, end - at);
    if ((end == text.size() || text[end] == ';') != (column + 1 == ranges.size()))
      fail(fmt::format("expected {} numbers in each row", ranges.size()));
    const double value = parse_number(cell).value_or(unset);
    if (cell != empty_cell || !ranges[column].key.empty()) {
      if (const auto why = ranges[column].objection(value))
        fail(fmt::format("'{}': {}", cell, *why));
    }
    rows[column].push_back(value);
    at = end + 1;
  }
  if (rows.back().size() != rows[0].size()) fail("the last row is cut short");
  if (!std::ranges::is_sorted(rows[0])) fail("the days must rise");
  return rows;
}

}  // namespace

std::string rows_text(const SiteTable& table, std::span<const std::string> header,
                      const Scenario& scenario) {
  std::vector<std::string> quoted(header.size());
  std::ranges::transform(header, quoted.begin(), toml_string);
  std::string text = fmt::format("rows.columns = [{}]\n", fmt::join(quoted, ", "));
  if (table.split() == Split::none) return text + "rows.all = " + text_of(table.sites()[0]) + '\n';
  for (std::size_t site = 0; const std::string& name : names_of_sites(scenario, table.split())) {
    text += fmt::format("rows.{}.{} = {}\n", key_of(table.split()), toml_string(name),
                        text_of(table.sites()[site++]));
  }
  return text;
}

std::vector<std::string> header_of_rows(const Entry& rows) {
  std::vector<std::string> header;
  for (const Entry& name : rows.require("columns").list()) header.push_back(name.text());
  if (header.empty() || (header[0] != "day" && header[0] != "year"))
    rows.require("columns").fail("the first must be day");
  return header;
}

SiteTable read_stored_rows(const Entry& rows, std::span<const std::string> header,
                           std::span<const Parameter> ranges, const Scenario& scenario) {
  if (!header.empty() && !std::ranges::equal(header_of_rows(rows), header))
    rows.require("columns").fail("expected " + listed(header, "and"));
  const Split split = rows.find(key_of(Split::places))      ? Split::places
                      : rows.find(key_of(Split::districts)) ? Split::districts
                                                            : Split::none;
  rows.allow_only(std::vector<std::string>{"columns", key_of(split)});
  const Entry sites = rows.require(key_of(split));
  std::vector<Entry> texts;
  if (split == Split::none) {
    texts.push_back(sites);
  } else {
    for (const std::string& name : names_of_sites(scenario, split))
      texts.push_back(sites.require(name));
  }
  if (texts.empty()) reject(rows.where(), "the scenario has no {} for these rows", key_of(split));
  const SiteSplit all{split, std::vector<std::vector<std::size_t>>(texts.size())};
  auto next = texts.begin();
  return all.table(scenario, [&](auto /*rows*/) {
    SiteRows own = rows_in(*next++, ranges);
    if (own[0].empty() && !header.empty()) reject(rows.where(), "each site needs a row");
    return own;
  });
}

std::optional<Entry> stored_rows_in(const Entry& entry) {
  std::optional<Entry> rows = entry.find("rows");
  for (const std::string& key : table_file_keys) {
    const std::optional<Entry> stray = entry.find(key);
    if (stray && rows) stray->fail("`rows` gives the table too; keep one of the two");
    if (stray && !entry.find("file")) stray->fail("this describes a `file`, and there is none");
  }
  return rows;
}

}  // namespace fadeout
