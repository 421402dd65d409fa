#include "field/import/country.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "scenario/names.hpp"

namespace fadeout::importing {

void Programme::add(const Site& site, int day, Fields fields) {
  const bool is_idle = std::get<double>(fields[0].second) == 0;
  if (day < 1 || (is_idle && !is_stepwise_)) return;
  if (!is_idle && idle_row_.empty()) {
    idle_row_ = fields;
    idle_row_[0].second = 0.0;
  }
  rounds_[site.name].emplace(day, std::move(fields));
}

Programme Programme::continued(int last_day, int years, int new_last_day) const {
  Programme future("future_" + name_, keys_, false);
  if (is_stepwise_) return future;
  const int period = years * days_per_year;
  for (const auto& [site, rounds] : rounds_) {
    for (const auto& [day, fields] : rounds) {
      if (day <= last_day - period || day > last_day) continue;
      for (int again = day + period; again <= new_last_day; again += period)
        future.add({site, {}}, again, fields);
    }
  }
  return future;
}

PlainTable Programme::table(std::span<const Site> sites, const StartDate& start) const {
  PlainTable table{name_, {"site", "date"}};
  for (const auto& [column, value] : idle_row_) table.header.push_back(column);
  const std::multimap<int, Fields> idle{{1, idle_row_}};
  for (const Site& site : sites) {
    const auto own = rounds_.find(site.name);
    for (const auto& [day, fields] : own == rounds_.end() ? idle : own->second) {
      std::vector<Cell>& row =
          table.rows.emplace_back(std::vector<Cell>{site.name, iso_text(start.date_of(day))});
      for (const auto& [column, value] : fields) row.push_back(value);
    }
  }
  return table;
}

Programme& Country::programme(const std::string& name, const std::string& keys, bool is_stepwise) {
  const auto found = std::ranges::find(programmes, name, &Programme::name);
  if (found == programmes.end()) return programmes.emplace_back(name, keys, is_stepwise);
  if (found->keys() != keys) {
    throw InputError(
        fmt::format("the sites or the years differ in the schedule of '{}'; import those that are "
                    "alike together",
                    name));
  }
  return *found;
}

void Country::add_treatment(const Site& site, int day, SourceTable& table, std::size_t row) {
  const double treated = table.number(row, "tx_cov", a_share);
  if (day == 1) first_treatment[site.name] = treated;
  if (options.parasite.is_vivax) {
    return programme("treatment", "type = \"case_treatment\"\ndrug = \"CQ\"\n", true)
        .add(site, day, {{"coverage", treated}});
  }
  const double with_act = treated * table.number(row, "prop_act", a_share);
  programme("treatment_act", "type = \"case_treatment\"\ndrug = \"AL-working\"\n", true)
      .add(site, day, {{"coverage", with_act}});
  programme("treatment_other", "type = \"case_treatment\"\ndrug = \"SP-working\"\n", true)
      .add(site, day, {{"coverage", treated - with_act}});
}

void Country::add_larval_control(const Site& site, int day, SourceTable& table, std::size_t row) {
  programme("larval_control", "type = \"larval_control\"\n", true)
      .add(site, day, {{"habitat_cut", table.number(row, "lsm_cov", a_share)}});
}

// A site file's oldest age is the last day that is treated, and ours is the first that is not.
void Country::add_chemoprevention(const Site& site, int day, SourceTable& table, std::size_t row) {
  const double coverage = table.number(row, "smc_cov", a_share);
  if (coverage == 0) return;
  programme("smc", "type = \"mass_treatment\"\ndrug = \"SP-AQ\"\n", false)
      .add(site, day,
           {{"coverage", coverage},
            {"min_age", table.number(row, "smc_min_age", an_amount) / days_per_year},
            {"max_age", (table.number(row, "smc_max_age", an_amount) + 1) / days_per_year}});
}

void Country::add_perennial(const Site& site, int day, double coverage,
                            std::span<const double> ages_in_days) {
  std::vector<double> years;
  for (const double age : ages_in_days) years.push_back(age / days_per_year);
  programme("pmc",
            fmt::format("type = \"mass_treatment\"\ndrug = \"SP\"\nat_age = [{:.4f}]  # {} days\n",
                        fmt::join(years, ", "), fmt::join(ages_in_days, ", ")),
            true)
      .add(site, day, {{"coverage", coverage}});
}

void Country::add_spraying(const Site& site, int day, Fields fields, bool never_wears_off) {
  if (never_wears_off && day >= 1) {
    note(
        "A spray never wears off: its deterrence grows until it keeps every mosquito out for ever, "
        "as in the package site. To end its effect, give spraying.effect_days",
        site);
  }
  programme("spraying", "type = \"spraying\"\n", false).add(site, day, std::move(fields));
}

void require_drug(const std::string& found, const std::string& wanted, const Where& where) {
  if (plain_name(found) != plain_name(wanted))
    reject(where, "the drug '{}' is unknown for this intervention; expected {}", found, wanted);
}

}  // namespace fadeout::importing
