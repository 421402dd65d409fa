#include "scenario/site_split.hpp"

#include <map>
#include <numeric>
#include <set>

#include "scenario/key_columns.hpp"
#include "scenario/names.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

/// The rows that have one label, by its plain name.
using RowsByLabel = std::map<std::string, std::vector<std::size_t>>;

RowsByLabel rows_by_label(const SiteLabels& labels) {
  RowsByLabel all;
  std::vector<std::size_t>* own = nullptr;
  for (std::size_t row = 0; row < labels.rows; ++row) {
    if (row == 0 || labels.label(row) != labels.label(row - 1))
      own = &all[plain_name(labels.label(row))];
    own->push_back(row);
  }
  return all;
}

/// Returns the kind of site that most labels name.
Split split_of(const RowsByLabel& by_label, const Scenario& scenario) {
  const auto named = [&](Split split) {
    return std::ranges::count_if(names_of_sites(scenario, split), [&](const std::string& name) {
      return by_label.contains(plain_name(name));
    });
  };
  const auto districts = named(Split::districts);
  const auto places = named(Split::places);
  if (districts + places == 0) return Split::none;
  return districts > places ? Split::districts : Split::places;
}

class Splitter {
 public:
  Splitter(const SiteLabels& labels, RowsByLabel by_label, Scenario& scenario)
      : labels_(labels), left_(std::move(by_label)), scenario_(scenario) {}

  SiteSplit split(const SiteRules& rules) {
    SiteSplit found{split_of(left_, scenario_)};
    if (found.split == Split::none) {
      if (!rules.may_mean_other_sites) refuse_other_sites();
      return SiteSplit::none(labels_.rows);
    }
    if (const auto empty = left_.find(""); empty != left_.end())
      reject(labels_.where(empty->second[0]), "this row has no site; fill it in on every row");
    kind_ = found.split == Split::districts ? "district" : "place";
    names_ = names_of_sites(scenario_, found.split);
    for (const std::string& name : names_) {
      auto own = left_.extract(plain_name(name));
      found.rows.push_back(own ? std::move(own.mapped()) : std::vector<std::size_t>());
    }
    refuse_slips(found);
    refuse_sites_without_rows(found, rules.optional_under);
    // Where the user chose some districts of a table, the others' rows are no surprise.
    if (found.split == Split::districts && scenario_.districts.are_chosen)
      std::erase_if(left_, [&](const auto& other) { return !near_a_name_.contains(other.first); });
    warn_of_other_labels();
    return found;
  }

 private:
  [[nodiscard]] std::string spelling(const std::vector<std::size_t>& rows) const {
    return std::string(labels_.label(rows[0]));
  }

  void refuse_other_sites() const {
    std::vector<std::string> names = names_of_sites(scenario_, Split::districts);
    if (names.empty()) names = names_of_sites(scenario_, Split::places);
    const std::string first(labels_.label(0));
    if (!names.empty()) {
      reject(labels_.where(0),
             "the site '{}' is no district or place of the scenario, nor is any other of this "
             "table; {}",
             first, suggest(first, names));
    }
    if (left_.size() == 1) return;
    reject(labels_.where(0),
           "the table has rows for {} sites, and the scenario has no districts or places; list "
           "them under [points], or choose one, as in {}",
           left_.size(), scenario_.remarks.how_to_choose("site", first));
  }

  /// Two sites can have similar names, but then they usually have about as many rows.
  void refuse_slips(const SiteSplit& found) {
    constexpr std::size_t most_comparisons = 300'000;
    std::size_t comparisons = 0;
    for (const auto& [label, rows] : left_) {
      comparisons += names_.size();
      if (comparisons > most_comparisons) return;
      for (std::size_t site = 0; site < names_.size(); ++site) {
        if (!is_misspelling(label, names_[site])) continue;
        near_a_name_.insert(label);
        const std::size_t own = found.rows[site].size();
        const bool is_slip =
            own == 0 || 2 * rows.size() <= own || unaccented(label) == unaccented(names_[site]);
        if (!is_slip || scenario_.remarks.is_confirmed(spelling(rows))) continue;
        reject(labels_.where(rows[0]),
               "the site '{}' is no {}, but is nearly '{}'; if they are the same, spell them "
               "alike. {}",
               spelling(rows), kind_, names_[site],
               scenario_.remarks.how_to_confirm(spelling(rows)));
      }
    }
  }

  [[nodiscard]] std::vector<std::string> other_labels() const {
    std::vector<std::string> others;
    for (const auto& [label, rows] : left_) {
      if (!scenario_.remarks.is_confirmed(spelling(rows)))
        others.push_back('\'' + spelling(rows) + '\'');
    }
    return others;
  }

  void refuse_sites_without_rows(const SiteSplit& found, const std::string& subject) const {
    std::vector<std::string> missing;
    for (std::size_t site = 0; site < names_.size(); ++site) {
      if (found.rows[site].empty()) missing.push_back('\'' + names_[site] + '\'');
    }
    if (missing.empty() || (!subject.empty() && scenario_.remarks.is_confirmed(subject))) return;
    const std::vector<std::string> others = other_labels();
    reject({labels_.where(0).source}, "no row is for the {}{} {}{}{}", kind_,
           missing.size() == 1 ? "" : "s", listed(missing, "and"),
           others.empty() ? "" : ", but there are rows for " + listed(others, "and"),
           subject.empty() ? "; each needs its own"
                           : "; add rows, with a coverage of 0 if there was no round. " +
                                 scenario_.remarks.how_to_confirm(subject));
  }

  void warn_of_other_labels() {
    const std::vector<std::string> others = other_labels();
    if (others.empty()) return;
    scenario_.remarks.doubt("sites", labels_.where(left_.begin()->second[0]),
                            "the rows for {} are left out, since the scenario has no such {}",
                            listed(others, "and"), kind_);
  }

  const SiteLabels& labels_;
  RowsByLabel left_;
  Scenario& scenario_;
  std::vector<std::string> names_;
  std::set<std::string> near_a_name_;
  const char* kind_ = "";
};

SiteLabels labels_in(const InputTable& table, std::size_t column) {
  return {table.rows(), [&table, column](std::size_t row) { return table.cell(row, column); },
          [&table](std::size_t row) { return table.where(row); }};
}

}  // namespace

SiteSplit SiteSplit::none(std::size_t count) {
  SiteSplit all{Split::none, {std::vector<std::size_t>(count)}};
  std::iota(all.rows[0].begin(), all.rows[0].end(), 0);
  return all;
}

SiteTable SiteSplit::table(
    const Scenario& scenario,
    const std::function<SiteRows(std::span<const std::size_t>)>& read) const {
  std::vector<SiteRows> sites;
  sites.reserve(rows.size());
  for (const std::vector<std::size_t>& own : rows) sites.push_back(read(own));
  return {split, scenario.whereabouts.first_slot + (split == Split::places ? 1 : 0),
          std::move(sites)};
}

std::vector<std::string> names_of_sites(const Scenario& scenario, Split split) {
  if (split == Split::districts) return scenario.districts.names;
  std::vector<std::string> names;
  names.reserve(scenario.places.size());
  for (const Place& place : scenario.places) names.push_back(place.name);
  return names;
}

SiteSplit split_by_site(const SiteLabels& labels, Scenario& scenario, const SiteRules& rules) {
  return Splitter(labels, rows_by_label(labels), scenario).split(rules);
}

std::optional<std::size_t> column_naming_all_sites(const InputTable& table,
                                                   const Scenario& scenario) {
  for (const std::size_t column : table.unused_columns()) {
    // Districts may be numbered, and a column of days or rates may hold the same numbers.
    if (table.rows() == 0 || parse_number(table.cell(0, column))) continue;
    const RowsByLabel by_label = rows_by_label(labels_in(table, column));
    const Split split = split_of(by_label, scenario);
    if (split != Split::none &&
        std::ranges::all_of(names_of_sites(scenario, split), [&](const std::string& name) {
          return by_label.contains(plain_name(name));
        }))
      return column;
  }
  return std::nullopt;
}

SiteSplit split_by_site(InputTable& table, Scenario& scenario, const SiteRules& rules) {
  // A column such as "district" names the sites only if its labels show it.
  std::optional<std::size_t> column = table.find("site");
  for (auto name = name_columns.begin(); !column && name != name_columns.end(); ++name) {
    const std::optional<std::size_t> other = table.find(*name);
    if (other && split_of(rows_by_label(labels_in(table, *other)), scenario) != Split::none)
      column = other;
  }
  if (!column && !rules.may_mean_other_sites) column = column_naming_all_sites(table, scenario);
  if (!column || table.is_used(*column)) return SiteSplit::none(table.rows());
  SiteSplit found = split_by_site(labels_in(table, *column), scenario, rules);
  if (found.split != Split::none || !rules.may_mean_other_sites) table.use(*column);
  if (found.split != Split::none) {
    table.explain(found.split == Split::districts ? "each district takes its own rows"
                                                  : "each place takes its own rows");
  }
  return found;
}

}  // namespace fadeout
