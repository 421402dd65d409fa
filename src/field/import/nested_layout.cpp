// The layout of 2026, in which each kind of intervention has a table of its own, with a row for
// each round.
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "field/import/country.hpp"
#include "field/import/net_distributions.hpp"
#include "scenario/text.hpp"

namespace fadeout::importing {
namespace {

struct DatedRow {
  int day;
  std::size_t row;
};

class NestedReader {
 public:
  NestedReader(SiteFile& file, const Site& site, Country& country)
      : file_(file), site_(site), country_(country) {}

  void read() {
    for (const auto& [day, row] : rows_of("treatment", "day_of_year"))
      country_.add_treatment(site_, day, file_.table("treatment"), row);
    add_nets();
    add_spraying();
    for (const auto& [day, row] : rows_of("smc", "round_day_of_year")) {
      require_drug(file_.beside("smc", "drug", row)[0], "sp_aq", file_.table("smc").where(row));
      country_.add_chemoprevention(site_, day, file_.table("smc"), row);
    }
    add_vaccine();
    for (const auto& [day, row] : rows_of("pmc", "day_of_year")) {
      SourceTable& table = file_.table("pmc");
      require_drug(file_.beside("pmc", "drug", row)[0], "sp", table.where(row));
      country_.add_perennial(site_, day, table.number(row, "pmc_cov", a_share),
                             days_beside("pmc", "age", row));
    }
    for (const auto& [day, row] : rows_of("lsm", "day_of_year"))
      country_.add_larval_control(site_, day, file_.table("lsm"), row);
  }

 private:
  std::vector<DatedRow> rows_of(const std::string& kind, const std::string& day_column) {
    if (!file_.has(kind)) return {};
    SourceTable& table = file_.table(kind);
    // Every site treats and has nets, but a table of campaigns may leave out those without any.
    const bool is_needed = kind == "treatment" || kind.starts_with("itn");
    if (!is_needed && table.any_rows_of(site_).empty())
      country_.note(
          fmt::format("The table '{}' has no rows, so there is no such intervention", kind), site_);
    std::vector<DatedRow> rows;
    for (const std::size_t row : is_needed ? table.rows_of(site_) : table.any_rows_of(site_)) {
      const double year = table.number(row, "year", a_year);
      if (year < country_.first_year)
        reject(table.where(row), "the year {} is before the first, {}; lower --first-year", year,
               country_.first_year);
      const int day =
          country_.eve_of(year) + static_cast<int>(table.number(row, day_column, a_day_of_year));
      if (!rows.empty() && day <= rows.back().day) {
        reject(table.where(row),
               "this row of '{}' is not later than line {}; keep one row for each round, in order",
               site_.name, table.where(rows.back().row).line);
      }
      rows.push_back({day, row});
    }
    return rows;
  }

  std::vector<double> days_beside(const std::string& kind, const std::string& name,
                                  std::size_t row) {
    std::vector<double> days;
    for (const std::string& text : file_.beside(kind, name, row)) {
      days.push_back(parse_number(text).value_or(unset));
      if (!(days.back() > 0))
        reject({file_.source()}, "the `{}` of '{}' holds '{}'; expected a number of days", name,
               kind, text);
    }
    return days;
  }

  double resistance_in(double year) {
    SourceTable& table = file_.table("pyrethroid_resistance");
    for (const std::size_t row : table.rows_of(site_)) {
      if (table.number(row, "year", a_year) == year)
        return std::nearbyint(100 * table.number(row, "pyrethroid_resistance", a_share)) / 100;
    }
    reject({table.where(0).source}, "the site '{}' has no row for {}", site_.name, year);
  }

  void add_nets() {
    constexpr double shape = 20;
    const std::vector<DatedRow> rows = rows_of("itn", "distribution_day_of_year");
    if (rows.empty()) return;
    SourceTable& table = file_.table("itn");
    const auto share_or = [&](std::size_t row, const char* column, double otherwise) {
      const double given = table.has(column) ? table.optional_number(row, column, a_share) : unset;
      return is_set(given) ? given : otherwise;
    };
    const bool is_given = table.has("itn_input_dist");
    std::vector<NetRound> rounds;
    std::vector<double> greatest;
    for (const auto& [day, row] : rows) {
      rounds.push_back({day,
                        share_or(row, is_given ? "itn_input_dist" : "distribution_lower", 0),
                        {days_beside("itn", "retention_half_life", row)[0], shape}});
      greatest.push_back(is_given ? 1 : share_or(row, "distribution_upper", 1));
      if (greatest.back() < rounds.back().coverage)
        reject(table.where(row), "distribution_upper is below distribution_lower");
    }
    if (!is_given) meet_use(rounds, greatest);
    for (std::size_t i = 0; const NetRound& round : rounds) {
      const std::size_t row = rows[i++].row;
      if (round.coverage == 0) continue;
      country_.programme("nets", "type = \"bed_nets\"\n", false)
          .add(site_, round.day,
               {{"coverage", round.coverage},
                {"product", table.text(row, "net_type")},
                {"resistance", resistance_in(table.number(row, "year", a_year))},
                {"retention_half_life", round.retention.days}});
    }
  }

  void meet_use(std::span<NetRound> rounds, std::span<const double> greatest) {
    SourceTable& table = file_.table("itn_use");
    std::vector<UseTarget> targets;
    for (const auto& [day, row] : rows_of("itn_use", "usage_day_of_year")) {
      const double use = table.optional_number(row, "itn_use", a_share);
      if (is_set(use)) targets.push_back({day, use});
    }
    if (country_.options.follows_netz) {
      meet_targets_as_netz(rounds, greatest, targets);
      country_.note(
          "The nets handed out follow the rule of the package netz, which gives less use than "
          "itn_use");
    } else {
      meet_targets(rounds, greatest, targets);
      country_.note(
          "The nets handed out are those that give itn_use exactly. The package netz hands out "
          "fewer, so for "
          "EIRs that were calibrated with it, import with --netz");
    }
    const auto is_missed = [&](const UseTarget& one) {
      return std::abs(expected_use(rounds, one.day) - one.use) > 0.01;
    };
    if (!country_.options.follows_netz && std::ranges::any_of(targets, is_missed))
      country_.note(
          "No distribution within its bounds comes within 0.01 of some year's itn_use, so the "
          "nearest is taken",
          site_);
  }

  void add_spraying() {
    constexpr double adjustment = 0.75;
    for (const auto& [day, row] : rows_of("irs", "spray_day_of_year")) {
      SourceTable& table = file_.table("irs");
      const double coverage = adjustment * table.number(row, "irs_cov", a_share);
      if (coverage == 0) continue;
      const std::string product = lower_case(table.text(row, "insecticide"));
      country_.note("As in the package site since 2026, a spray's coverage is 0.75 of irs_cov");
      country_.add_spraying(site_, day, {{"coverage", coverage}, {"product", product}},
                            product == "ddt" || product == "vectron");
    }
  }

  double vaccine_share(std::size_t row, const std::string& column) {
    SourceTable& table = file_.table("vaccine");
    return table.has(column) ? table.number(row, column, a_share) : 0;
  }

  void add_vaccine() {
    const std::vector<DatedRow> rows = rows_of("vaccine", "day_of_year");
    const auto is_used = [&](const std::string& vaccine) {
      return std::ranges::any_of(rows, [&](const DatedRow& one) {
        return vaccine_share(one.row, vaccine + "_primary_cov") > 0;
      });
    };
    const bool is_r21 = is_used("r21");
    if (!is_r21 && !is_used("rtss")) return;
    if (is_r21 && is_used("rtss"))
      country_.note("Both vaccines have coverage, so all years use R21, at the larger of the two",
                    site_);
    const auto [keys, timing] = schedule_in(rows[0].row);
    const std::size_t boosters = days_beside("vaccine", "booster_spacing", rows[0].row).size();
    Programme& programme = country_.programme(
        is_r21 ? "r21" : "rtss",
        fmt::format("type = \"vaccine\"\nvaccine = \"{}\"\n{}", is_r21 ? "R21" : "RTSS", keys),
        true);
    for (const auto& [day, row] : rows) {
      const std::string larger =
          vaccine_share(row, "r21_primary_cov") >= vaccine_share(row, "rtss_primary_cov") ? "r21"
                                                                                          : "rtss";
      const double primary = vaccine_share(row, larger + "_primary_cov");
      Fields fields{{"coverage", primary}};
      for (std::size_t booster = 1; booster <= boosters; ++booster) {
        const std::string column = fmt::format("{}_booster{}_cov", larger, booster);
        const double of_all = vaccine_share(row, column);
        if (primary > 0 && of_all > primary)
          reject(file_.table("vaccine").where(row), "{} is above the coverage of the first doses",
                 column);
        fields.emplace_back(fmt::format("booster_coverage_{}", booster),
                            primary > 0 ? of_all / primary : 0);
      }
      fields.insert(fields.end(), timing.begin(), timing.end());
      programme.add(site_, day, std::move(fields));
    }
  }

  /// Returns the keys that all sites share, and the columns in which a hybrid schedule differs.
  std::pair<std::string, Fields> schedule_in(std::size_t row) {
    const Where where = file_.table("vaccine").where(row);
    const double age = days_beside("vaccine", "primary_schedule", row)[0];
    std::string keys = fmt::format("at_age = {:.4f}  # {} days\n", age / days_per_year, age);
    std::vector<double> gaps = days_beside("vaccine", "booster_spacing", row);
    if (gaps.size() > 5) reject(where, "there are {} boosters, and the limit is 5", gaps.size());
    if (gaps.size() > 1)
      country_.note(
          "As in the package site, each booster's coverage is over that of the first doses, yet "
          "only those who took the one before are offered it");
    const std::string delivery = file_.beside("vaccine", "delivery", row)[0];
    if (delivery != "hybrid" && delivery != "age-based")
      reject(where, "the delivery '{}' is unknown; expected age-based or hybrid", delivery);
    const bool is_hybrid = delivery == "hybrid";
    if (is_hybrid)
      gaps[0] = std::fmod(
          file_.table("vaccine").number(row, "peak_season", a_day_of_year) - 90 + days_per_year,
          days_per_year);
    if (std::ranges::adjacent_find(gaps, std::greater_equal{}) != gaps.end())
      reject(where, "the days of the boosters are {}, and must rise", fmt::join(gaps, ", "));
    std::adjacent_difference(gaps.begin(), gaps.end(), gaps.begin());
    if (!is_hybrid) return {keys + fmt::format("booster_days = [{}]\n", fmt::join(gaps, ", ")), {}};
    Fields timing{{"booster_day_of_year", gaps[0]}};
    if (gaps.size() > 2)
      reject(where, "a hybrid schedule can be imported with at most two boosters");
    if (gaps.size() == 2) {
      timing.emplace_back("booster_days", gaps[1]);
      country_.note(
          "As in the package site, a hybrid schedule moves only the first booster to the season, "
          "so the second may fall outside it");
    }
    return {keys + "min_wait_days = 182\n", timing};
  }

  SiteFile& file_;
  const Site& site_;
  Country& country_;
};

}  // namespace

void add_nested_interventions(SiteFile& file, Country& country) {
  for (const Site& site : file.sites()) NestedReader(file, site, country).read();
}

}  // namespace fadeout::importing
