// The layouts of 2022 and 2025, in which one table has all interventions, with a row for each site
// and year.
#include <algorithm>
#include <cmath>

#include "field/import/country.hpp"

namespace fadeout::importing {
namespace {

class FlatReader {
 public:
  FlatReader(SourceTable& table, const Site& site, Country& country)
      : table_(table),
        site_(site),
        country_(country),
        is_of_2022_(country.layout == Layout::of_2022) {
    for (const std::size_t row : table.rows_of(site)) {
      const auto year = static_cast<int>(table.number(row, "year", a_year));
      if (const auto [first, is_new] = rows_.emplace(year, row); !is_new) {
        reject(table.where(row), "the site '{}' has the year {} on line {} too; keep one row",
               site.name, year, table.where(first->second).line);
      }
    }
  }

  void read() {
    const int first = country_.first_year + country_.options.burn_in_years;
    for (int year = first; year <= country_.last_year; ++year) {
      if (!rows_.contains(year))
        reject({table_.where(0).source}, "the site '{}' has no row for {}", site_.name, year);
    }
    for (int year = is_of_2022_ ? country_.first_year : first; year <= country_.last_year; ++year)
      read_year(country_.eve_of(year), rows_.at(std::max(year, first)));
  }

 private:
  double share(std::size_t row, const std::string& column) {
    return table_.number(row, column, a_share);
  }

  bool is_ever_given(const std::string& column) {
    return table_.has(column) && std::ranges::any_of(rows_, [&](const auto& one) {
             return share(one.second, column) > 0;
           });
  }

  void read_year(int eve, std::size_t row) {
    const int peak = eve + 1 + country_.peak_days.at(site_.name);
    country_.add_treatment(site_, eve + 1, table_, row);
    add_nets(eve, row);
    add_spraying(peak, row);
    add_chemoprevention(peak, row);
    is_of_2022_ ? add_vaccine_of_2022(eve + 1, row) : add_vaccine(eve + 1, row);
    if (table_.has("pmc_cov")) {
      if (share(row, "pmc_cov") > 0 && table_.has("pmc_drug"))
        require_drug(table_.text(row, "pmc_drug"), "sp", table_.where(row));
      country_.add_perennial(site_, eve + 1, share(row, "pmc_cov"), std::array{60.0, 90.0, 270.0});
    }
    if (!is_of_2022_ && table_.has("lsm_cov"))
      country_.add_larval_control(site_, eve + 1, table_, row);
  }

  void add_nets(int eve, std::size_t row) {
    const double coverage = table_.optional_number(row, "itn_input_dist", a_share);
    if (!(coverage > 0)) return;
    const bool has_day = !is_of_2022_ && table_.has("itn_distribution_day");
    const double day = has_day ? table_.number(row, "itn_distribution_day", a_day_of_year) : 1;
    country_.programme("nets", "type = \"bed_nets\"\n", false)
        .add(site_, eve + static_cast<int>(day),
             {{"coverage", coverage},
              {"death_chance", share(row, "dn0")},
              {"repel_chance", share(row, "rn0")},
              {"old_repel_chance", share(row, "rnm")},
              {"insecticide_days", days_per_year * table_.number(row, "gamman", an_amount)},
              {"retention_days",
               is_of_2022_ ? 1825 : table_.number(row, "mean_retention", an_amount)}});
  }

  void add_spraying(int peak, std::size_t row) {
    constexpr int quarter_year = 91;
    constexpr Parameter one_or_two{"", "", "", Kind::whole, 0, 2};
    Fields fields{{"coverage", share(row, "irs_cov")}};
    if (share(row, "irs_cov") == 0) return;
    const double rounds = is_of_2022_ ? 1 : table_.number(row, "irs_spray_rounds", one_or_two);
    if (rounds == 0)
      return country_.note("A year has irs_cov but no irs_spray_rounds, so nobody is sprayed in it",
                           site_);
    for (const auto& [theirs, ours] :
         {std::pair("ls", "death"), {"ks", "feeding"}, {"ms", "deterrence"}}) {
      fields.emplace_back(fmt::format("{}_logit", ours),
                          table_.number(row, fmt::format("{}_theta", theirs), any_real));
      fields.emplace_back(fmt::format("{}_slope", ours),
                          table_.number(row, fmt::format("{}_gamma", theirs), any_real));
    }
    const bool never_wears_off = table_.number(row, "ms_gamma", any_real) > 0;
    country_.add_spraying(site_, peak - quarter_year, fields, never_wears_off);
    if (rounds == 2) country_.add_spraying(site_, peak + quarter_year, fields, never_wears_off);
  }

  void add_chemoprevention(int peak, std::size_t row) {
    constexpr Parameter monthly{"", "", "", Kind::whole, 0, 12};
    if (share(row, "smc_cov") == 0) return;
    const auto rounds = static_cast<int>(table_.number(row, "smc_n_rounds", monthly));
    if (rounds == 0)
      return country_.note("A year has smc_cov but no smc_n_rounds, so nobody is dosed in it",
                           site_);
    require_drug(table_.text(row, "smc_drug"), "sp_aq", table_.where(row));
    if (rounds > 1)
      country_.note(
          "As in the package site, n rounds of chemoprevention span n months, so four are 41 days "
          "apart and not 30");
    for (int round = 0; round < rounds; ++round) {
      const double along = rounds == 1 ? 0 : round / (rounds - 1.0);
      const double offset = std::nearbyint(days_per_year * rounds / 12.0 * (along - 0.5));
      country_.add_chemoprevention(site_, peak + static_cast<int>(offset), table_, row);
    }
  }

  void vaccinate(int day, bool is_r21, double coverage, double booster) {
    country_
        .programme(
            is_r21 ? "r21" : "rtss",
            fmt::format("type = \"vaccine\"\nvaccine = \"{}\"\nat_age = 0.4986  # 182 days\n",
                        is_r21 ? "R21" : "RTSS"),
            true)
        .add(site_, day, {{"coverage", coverage}, {"booster_coverage_1", booster}});
  }

  void add_vaccine(int day, std::size_t row) {
    const bool has_rtss = is_ever_given("rtss_cov");
    const bool has_r21 = is_ever_given("r21_cov");
    if (!has_rtss && !has_r21) return;
    if (has_rtss && has_r21)
      country_.note("Both vaccines have coverage, so all years use R21, at the larger of the two",
                    site_);
    const bool has_booster =
        !table_.has("n_doses") || table_.optional_number(row, "n_doses", an_amount) == 4;
    vaccinate(day, has_r21,
              std::max(has_rtss ? share(row, "rtss_cov") : 0, has_r21 ? share(row, "r21_cov") : 0),
              has_booster ? 0.8 : 0);
  }

  void add_vaccine_of_2022(int day, std::size_t row) {
    const auto names_r21 = [&](const auto& one) {
      return table_.text(one.second, "vaccine") == "R21";
    };
    if (table_.has("vaccine") && std::ranges::any_of(rows_, names_r21)) {
      vaccinate(day, true, share(row, "r21_coverage"), share(row, "r21_booster_coverage"));
    } else if (table_.has("rtss_coverage")) {
      vaccinate(day, false, share(row, "rtss_coverage"), share(row, "rtss_coverage"));
    } else if (is_ever_given("rtss_cov")) {
      country_.note(
          "rtss_cov is not used in the layout of 2022, so nobody is vaccinated; to use it, call it "
          "rtss_coverage",
          site_);
    }
  }

  SourceTable& table_;
  const Site& site_;
  Country& country_;
  bool is_of_2022_;
  std::map<int, std::size_t> rows_;  // by year
};

}  // namespace

void add_flat_interventions(SiteFile& file, Country& country) {
  for (const Site& site : file.sites())
    FlatReader(file.table("interventions"), site, country).read();
}

}  // namespace fadeout::importing
