#include "scenario/tables/groupings.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "scenario/names.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

/// The rows that share a label, in the order of the table.
struct Group {
  std::string label;
  std::vector<std::size_t> rows;
};

std::vector<Group> groups_by(const InputTable& table, std::size_t column) {
  std::vector<Group> groups;
  std::map<std::string, std::size_t> positions;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string_view label = table.cell(row, column);
    if (label.empty()) continue;
    const auto [entry, is_new] = positions.emplace(plain_name(label), groups.size());
    if (is_new) groups.push_back({std::string(label)});
    groups[entry->second].rows.push_back(row);
  }
  return groups;
}

bool are_numbers(std::span<const Group> groups) {
  return std::ranges::all_of(groups, looks_like_number, &Group::label);
}

/// Returns whether a name is one of `words`, alone or as in "village_name". It is false for a name
/// such as "district_rainfall".
bool is_called(std::string_view name, std::initializer_list<std::string_view> words) {
  return has_word(name, words) && std::ranges::all_of(words_of(name), [&](const std::string& word) {
           return has_word(word, words) ||
                  has_word(word, {"name", "id", "code", "no", "number", "of", "type", "kind",
                                  "used", "health", "study", "survey"});
         });
}

bool holds_parasites_or_tests(const std::string& name, std::span<const Group> groups) {
  const auto is_one = [](const Group& group) {
    return group.label.size() < 30 &&
           has_word(group.label, {"falciparum", "vivax", "ovale", "malariae", "pf", "pv",
                                  "microscopy", "rdt", "pcr", "qpcr"});
  };
  return std::ranges::count_if(groups, is_one) >= 2 ||
         (!are_numbers(groups) &&
          is_called(name, {"species", "parasite", "plasmodium", "method", "test", "diagnostic",
                           "diagnosis", "assay", "technique", "espece"}));
}

bool are_flags(std::span<const Group> groups) {
  return std::ranges::all_of(groups, [](const Group& group) {
    return group.label == "0" || group.label == "1" ||
           is_called(group.label, {"yes", "no", "true", "false"});
  });
}

/// How the groups of one column lie in time.
struct Layout {
  bool overlaps = false;    ///< A group starts before another has ended.
  bool are_blocks = true;   ///< Each group's rows stand together.
  bool are_regular = true;  ///< Each group has three or more rows at equal steps.
  bool share_days = true;   ///< Each group has a day in common with the first.
};

Layout layout_of(std::span<const Group> groups, std::span<const double> days) {
  Layout layout;
  std::vector<std::pair<double, double>> spans;
  std::vector<double> first_days;
  for (const Group& group : groups) {
    std::vector<double> own;
    own.reserve(group.rows.size());
    for (const std::size_t row : group.rows) own.push_back(days[row]);
    std::ranges::sort(own);
    if (spans.empty()) first_days = own;
    spans.emplace_back(own.front(), own.back());
    layout.are_blocks &= group.rows.back() - group.rows.front() < group.rows.size();
    layout.share_days &= std::ranges::any_of(
        own, [&](double day) { return std::ranges::binary_search(first_days, day); });
    layout.are_regular &= own.size() > 2;
    for (std::size_t i = 2; i < own.size(); ++i) {
      layout.are_regular &=
          std::abs(own[i] - own[i - 1] - (own[1] - own[0])) <= (own[1] - own[0]) / 9;
    }
  }
  std::ranges::sort(spans);
  for (std::size_t i = 1; i < spans.size(); ++i)
    layout.overlaps |= spans[i].first <= spans[i - 1].second;
  return layout;
}

std::optional<Grouping> grouping_by(const InputTable& table, std::size_t column,
                                    std::span<const double> days) {
  const std::string& name = table.header()[column];
  if (names_a_time(name) || names_an_age(name)) return std::nullopt;
  const std::vector<Group> groups = groups_by(table, column);
  if (groups.size() < 2) return std::nullopt;
  Grouping grouping{column, groups[0].label, groups[1].label, true};
  const bool is_number = are_numbers(groups);
  if (names_a_place(name)) return grouping;
  if (names_a_note(name)) return std::nullopt;
  if (holds_parasites_or_tests(name, groups)) {
    grouping.is_certain = days.empty() || layout_of(groups, days).overlaps;
    return grouping;
  }
  if (days.empty()) return std::nullopt;

  const bool repeats = 2 * groups.size() <= table.rows();
  const Layout layout = layout_of(groups, days);
  const bool has_groups = repeats || (layout.share_days && !is_number);
  if (!layout.overlaps || !has_groups) return std::nullopt;
  if (are_flags(groups) && !layout.are_blocks && !layout.share_days) return std::nullopt;
  grouping.is_certain = layout.are_blocks || layout.are_regular || layout.share_days ||
                        has_word(name, {"id", "code"});
  return grouping.is_certain || !is_number ? std::optional(grouping) : std::nullopt;
}

}  // namespace

bool names_a_note(std::string_view column) {
  return has_word(column, {"note", "notes", "comment", "comments", "remark", "remarks", "reporter",
                           "observer", "team", "by", "status", "microscopist", "technician",
                           "household", "weather", "lot", "batch"});
}

bool names_a_place(std::string_view column) {
  return is_called(column, {"site",
                            "village",
                            "place",
                            "location",
                            "locality",
                            "area",
                            "zone",
                            "district",
                            "region",
                            "province",
                            "county",
                            "ward",
                            "town",
                            "community",
                            "cluster",
                            "facility",
                            "clinic",
                            "hospital",
                            "school",
                            "country",
                            "orgunit",
                            "organisationunitname",
                            "organisationunitid",
                            "lieu"});
}

bool names_a_time(std::string_view column) {
  return !has_word(column, {"per"}) &&
         has_word(column,
                  {"date", "day", "weekday", "week", "epiweek", "month", "quarter", "season",
                   "year", "yr", "time", "period", "periodid", "periodname", "periodcode"});
}

bool names_an_age(std::string_view column) {
  return std::ranges::any_of(words_of(column), [](const std::string& word) {
    return (word.starts_with("age") && !word.starts_with("agen")) || word == "minage" ||
           word == "maxage" || word == "alter" || word.starts_with("alters") || word == "edad" ||
           word == "idade";
  });
}

std::vector<Grouping> named_groupings(const InputTable& table) { return find_groupings(table, {}); }

std::vector<Grouping> find_groupings(const InputTable& table, std::span<const double> days) {
  std::vector<Grouping> all;
  for (const std::size_t column : table.unused_columns()) {
    if (auto grouping = grouping_by(table, column, days)) all.push_back(std::move(*grouping));
  }
  return all;
}

std::string describe(const Grouping& grouping, const InputTable& table, std::string_view mixed) {
  const std::string& name = table.header()[grouping.column];
  return fmt::format(
      "column '{}' sorts the rows into groups, such as '{}' and '{}', which {}; if they do not "
      "belong together, choose one, as in {}",
      name, grouping.first, grouping.second, mixed,
      table.remarks().how_to_choose(name, grouping.first));
}

void warn_of_groupings(const InputTable& table, std::span<const Grouping> groupings,
                       std::string_view mixed) {
  for (const Grouping& grouping : groupings) {
    table.remarks().doubt(table.header()[grouping.column], table.where(), "{}",
                          describe(grouping, table, mixed));
  }
}

void warn_of_weights(const InputTable& table) {
  for (const std::size_t column : table.unused_columns()) {
    const std::string& name = table.header()[column];
    if (!has_word(name, {"weight", "weights", "completeness"}) || has_word(name, {"kg", "body"}) ||
        groups_by(table, column).size() < 2) {
      continue;
    }
    const auto is_body_weight = [](const Group& group) {
      const double kilograms = parse_number(group.label).value_or(10);
      return kilograms > 1.5 && kilograms < 200;
    };
    if (plain_name(name) == "weight" &&
        std::ranges::all_of(groups_by(table, column), is_body_weight))
      continue;
    table.remarks().doubt(name, table.where(),
                          "column '{}' is not used, so no row is weighted by it; apply it to the "
                          "table first",
                          name);
  }
}

}  // namespace fadeout
