// Shares out the rows of a table among a scenario's districts or places, by their labels.
#pragma once

#include <functional>

#include "scenario/scenario.hpp"
#include "scenario/tables/input_table.hpp"

namespace fadeout {

/// The rows of a table that each site takes. Without a split, one site takes them all.
struct SiteSplit {
  Split split = Split::none;
  std::vector<std::vector<std::size_t>> rows;

  static SiteSplit none(std::size_t count);

  /// Returns what read(rows) makes of each site's rows.
  [[nodiscard]] SiteTable table(
      const Scenario& scenario,
      const std::function<SiteRows(std::span<const std::size_t>)>& read) const;
};

/// The label and the line of each row of a table.
struct SiteLabels {
  std::size_t rows;
  std::function<std::string_view(std::size_t)> label;
  std::function<Where(std::size_t)> where;
};

/// What a table may be without.
struct SiteRules {
  /// If this is given, the user may confirm it to say that some sites have no rows.
  std::string optional_under{};
  /// Whether labels that name no site at all are taken for something else, instead of refused.
  bool may_mean_other_sites = false;
};

/// A site without rows is an InputError, and so is a label that looks like a slip for a site's
/// name. The rows of any other label are left out with a warning.
SiteSplit split_by_site(const SiteLabels& labels, Scenario& scenario, const SiteRules& rules);

/// Does the same with the column of a table that names the sites, if it has one that `where` has
/// not used.
SiteSplit split_by_site(InputTable& table, Scenario& scenario, const SiteRules& rules);

/// Returns an unused column that holds the name of every district or every place, whatever its own
/// name is.
std::optional<std::size_t> column_naming_all_sites(const InputTable& table,
                                                   const Scenario& scenario);

/// Returns the names of the districts or the places.
std::vector<std::string> names_of_sites(const Scenario& scenario, Split split);

}  // namespace fadeout
