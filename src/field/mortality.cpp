#include "field/mortality.hpp"

#include <algorithm>
#include <cmath>

#include "field/subgroup_rates.hpp"
#include "scenario/pattern.hpp"
#include "scenario/tables/column_spec.hpp"
#include "scenario/tables/summary_rows.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

constexpr double childhood = 5;
constexpr double eldest_cohort = 75;

ColumnSpec fraction(std::string_view key, std::vector<std::string> aliases) {
  return {{key, "", "", Kind::real, 0, 1}, std::move(aliases)};
}

const std::array shares{fraction("p0", {"p_0", "never_infected"}), fraction("pf", {"p_f", "fever"}),
                        fraction("pb", {"p_b", "currently_infected"}),
                        fraction("pi", {"p_i", "previously_infected"})};
const std::array rates{fraction("d0", {"d_0"}), fraction("df", {"d_f"}), fraction("db", {"d_b"}),
                       fraction("di", {"d_i"})};
const ColumnSpec stated_rate = fraction("d", {"death_rate"});
const ColumnSpec decline{{"F", "", "", Kind::real, 0, 10}, {"exogenous_factor"}};
const ColumnSpec population{{"population", "", "", Kind::real, 0, 1e10}};
const ColumnSpec fever_ratio{{"fever_ratio", "", "", Kind::real, 0, 1000}};
const ColumnSpec infection_ratio{{"infection_ratio", "", "", Kind::real, 0, 1000}};
const std::vector<std::string> age_names{"age_group", "age", "ages"};

/// Parses an age group in completed years, such as "0-4", "5 to 18 years", "19+" or "<5".
void read_ages(const Where& where, AgeBand& band) {
  static const Pattern range(
      R"(([0-9]{1,3}) *(-|to) *([0-9]{1,3})|([0-9]{1,3}) *\+|(<|under) *([0-9]{1,3}))");
  std::string text = lower_case(band.name.substr(0, 100));
  for (const char* dash : {"\u2013", "\u2014", "\u2212"}) text = replaced(text, dash, "-");
  text = trimmed(replaced(replaced(text, "years", ""), "'", ""));
  const std::vector<std::string> parts = range.parts_of(text);
  if (parts.empty()) {
    reject(where, "age group '{}'; expected years such as 0-4, 5-18 or 19+", band.name);
  }
  band.from = !parts[1].empty() ? std::stod(parts[1]) : !parts[4].empty() ? std::stod(parts[4]) : 0;
  band.to = !parts[3].empty()   ? std::stod(parts[3]) + 1
            : !parts[6].empty() ? std::stod(parts[6])
                                : unbounded;
  if (band.from >= band.to) reject(where, "age group '{}' ends before it starts", band.name);
}

bool is_young(const AgeBand& band) { return band.to <= childhood; }

void check_shares(const Where& where, const AgeBand& band) {
  const auto [never_infected, fever, infected, past] = band.share;
  if (const double sum = never_infected + fever + infected + past; std::abs(sum - 1) > 0.005) {
    reject(where, "the shares p0, pf, pb and pi of age group '{}' sum to {:.6g}; expected 1",
           band.name, sum);
  }
}

void check(const Where& where, const AgeBand& band, double stated, MortalityTable& table) {
  if (!is_set(band.death_rate.past) && (band.share.past > 0 || !is_young(band))) {
    reject(where, "di is missing; only a group under 5 with pi = 0 can do without it");
  }
  for (const AgeBand& other : table.bands) {
    if (band.from < other.to && other.from < band.to) {
      reject(where, "age group '{}' overlaps '{}'", band.name, other.name);
    }
  }
  // The allowance is for rates that were rounded to three decimals.
  if (const double own = death_rate(band, {});
      std::abs(own - stated) > std::max(0.0005, 0.02 * stated)) {
    table.warnings.push_back(fmt::format(
        "{}: Eq. 1 gives age group '{}' a death rate of {:.4g}, but the table states {}",
        where.text(), band.name, own, number_text(stated)));
  }
}

/// Returns whether the table gives only each age group's death rate, and none of d0, df and db.
bool lacks_subgroup_rates(const InputTable& csv) {
  const auto is_given = [&](const ColumnSpec& rate) { return csv.find(rate.names()).has_value(); };
  return is_given(stated_rate) && std::none_of(rates.begin(), rates.begin() + 3, is_given);
}

/// Fills in the death rates of `bands`, which are in the order of the table's rows.
void derive_rates(InputTable& csv, std::vector<AgeBand>& bands, MortalityTable& table) {
  const auto ratios = [&](const ColumnSpec& column, std::string_view rate, double in_garki) {
    if (csv.find(column.names())) return column.read(csv);
    table.warnings.push_back(fmt::format(
        "{}: {} / d0 is taken as {}, which Cohen estimated from Garki's infants; to change or "
        "confirm it, add a column {}",
        csv.where().text(), rate, in_garki, column.parameter.key));
    return std::vector(csv.rows(), in_garki);
  };
  const std::vector<double> overall = stated_rate.read(csv);
  const std::vector<double> fever = ratios(fever_ratio, "df", 1.55);
  const std::vector<double> infected = ratios(infection_ratio, "db", 1.15);
  std::vector<OverallRate> known;
  known.reserve(csv.rows());
  for (std::size_t row = 0; row < csv.rows(); ++row) {
    known.push_back({csv.where(row), overall[row], fever[row], infected[row]});
  }
  derive_subgroup_rates(bands, known);
  table.derived = bands;
  std::ranges::sort(table.derived, {}, &AgeBand::from);
}

}  // namespace

MortalityTable read_mortality(const std::filesystem::path& path, const TableChoices& choices,
                              Remarks& remarks) {
  std::vector<const ColumnSpec*> measures{&stated_rate, &decline, &population, &fever_ratio,
                                          &infection_ratio};
  for (std::size_t i = 0; i < shares.size(); ++i)
    measures.insert(measures.end(), {&shares[i], &rates[i]});
  InputTable csv(path, expected_names(measures, age_names), choices, remarks);
  leave_out_summary_rows(csv, {});
  const std::size_t ages = csv.require(age_names);
  const std::array p{shares[0].read(csv), shares[1].read(csv), shares[2].read(csv),
                     shares[3].read(csv)};
  const bool derives = lacks_subgroup_rates(csv);
  const auto rate_column = [&](std::size_t i) {
    return derives ? rates[i].read_optional(csv) : rates[i].read(csv);
  };
  const std::array d{rate_column(0), rate_column(1), rate_column(2), rates[3].read_optional(csv)};
  const auto whole_column = [&](const ColumnSpec& measure, double fallback) {
    return csv.find(measure.names()) ? measure.read(csv) : std::vector(csv.rows(), fallback);
  };
  const std::vector<double> stated = stated_rate.read_optional(csv);
  const std::vector<double> factors = whole_column(decline, 1);
  const std::vector<double> people = whole_column(population, unset);

  MortalityTable table;
  std::vector<AgeBand> bands;
  for (std::size_t row = 0; row < csv.rows(); ++row) {
    AgeBand band{std::string(csv.cell(row, ages)),
                 0,
                 0,
                 {p[0][row], p[1][row], p[2][row], p[3][row]},
                 {d[0][row], d[1][row], d[2][row], d[3][row]},
                 people[row]};
    read_ages(csv.where(row), band);
    check_shares(csv.where(row), band);
    bands.push_back(std::move(band));
  }
  if (derives) derive_rates(csv, bands, table);
  for (std::size_t row = 0; row < csv.rows(); ++row) {
    AgeBand& band = bands[row];
    check(csv.where(row), band, stated[row], table);
    auto& [never_infected, fever, infected, past] = band.death_rate;
    for (double* rate : {&never_infected, &fever, &infected, &past}) *rate *= factors[row];
    table.bands.push_back(std::move(band));
  }
  for (const std::size_t column : csv.unused_columns()) {
    const std::string& name = csv.header()[column];
    remarks.doubt(name, csv.where(),
                  "column '{}' is not used; if it is one of the model's, give {}", name,
                  remarks.how_to_name("NAME", name));
  }
  csv.report();
  std::ranges::sort(table.bands, {}, &AgeBand::from);
  return table;
}

double death_rate(const AgeBand& band, const Success& success) {
  const Subpopulations& p = band.share;
  const Subpopulations& d = band.death_rate;
  const auto treated = [&](double rate, double cure) {
    return d.never + (1 - success.risk_control * cure) * (rate - d.never);
  };
  // Small children who are spared count as never infected, and older people as infected in the
  // past.
  const double spared = success.fever_cut * p.fever + success.infection_cut * p.infected;
  return p.never * d.never + (p.past > 0 ? p.past * d.past : 0) +
         spared * (is_young(band) ? d.never : d.past) +
         (1 - success.fever_cut) * p.fever * treated(d.fever, success.fever_cure) +
         (1 - success.infection_cut) * p.infected * treated(d.infected, success.infection_cure);
}

double min_cut(const AgeBand& band) {
  const double parasite_rate = band.share.fever + band.share.infected;
  return parasite_rate > 0 ? -(is_young(band) ? band.share.never : band.share.past) / parasite_rate
                           : 0;
}

std::vector<Projected> project(std::span<const AgeBand> bands, int years, double decay) {
  struct Cohort {
    double past_share;
    double excess;  // at eradication
  };
  std::vector<Cohort> cohorts;
  std::vector<double> background;
  for (double middle = 2.5;
       middle < std::min(std::max(bands.back().from, eldest_cohort) + 5, bands.back().to);
       middle += 5) {
    const auto band =
        std::ranges::find_if(bands, [&](const AgeBand& one) { return one.to > middle; });
    if (band->from > middle) {
      throw InputError(
          fmt::format("the projection needs every age, but no group holds age {}", middle));
    }
    const double excess = band->death_rate.past - band->death_rate.never;
    cohorts.push_back({1 - band->share.never, is_set(excess) ? excess : 0});
    background.push_back(band->death_rate.never);
  }

  std::vector<Projected> rows;
  for (int year = 0; year <= years && !cohorts.empty(); year += 5) {
    for (std::size_t i = 0; i < cohorts.size(); ++i) {
      double& share = cohorts[i].past_share;
      const double excess = std::max(cohorts[i].excess * std::exp(-decay * year), -background[i]);
      rows.push_back({year, 5 * static_cast<int>(i), share, background[i] + share * excess});
      // Only the ratio of the two five-year survivals matters.
      const double survivors = share * std::exp(-5 * excess);
      share = survivors / (survivors + 1 - share);
    }
    cohorts.pop_back();
    cohorts.insert(cohorts.begin(), {0, 0});
  }
  return rows;
}

}  // namespace fadeout
