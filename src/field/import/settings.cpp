#include "field/import/settings.hpp"

#include <algorithm>
#include <cmath>

#include "random/stable_math.hpp"

namespace fadeout::importing {
namespace {

const std::vector<std::string> rain_terms{"g0", "g1", "g2", "g3", "h1", "h2", "h3"};

/// The columns of a species, and our keys for them.
constexpr std::array<std::pair<const char*, const char*>, 7> traits_of_species{
    {{"prop", "share"},
     {"blood_meal_rates", "feeding_rate"},
     {"foraging_time", "foraging_days"},
     {"mum", "death_rate"},
     {"Q0", "human_blood_index"},
     {"phi_bednets", "bites_in_bed"},
     {"phi_indoors", "bites_indoors"}}};

std::size_t only_row(SourceTable& table, std::span<const std::size_t> rows, const Site& site) {
  if (rows.size() > 1) {
    reject(table.where(rows[1]), "the site '{}' is on line {} too; keep one row", site.name,
           table.where(rows[0]).line);
  }
  return rows[0];
}

std::vector<double> rain_of(SiteFile& file, const Site& site) {
  SourceTable& table = file.table("seasonality");
  const std::size_t row = only_row(table, table.rows_of(site), site);
  std::vector<double> terms;
  terms.reserve(rain_terms.size());
  for (const std::string& term : rain_terms) terms.push_back(table.number(row, term, any_real));
  return terms;
}

double eir_of(SiteFile& file, const Site& site, const Parasite& parasite) {
  SourceTable& table = file.table("eir");
  std::vector<std::size_t> rows;
  std::ranges::copy_if(table.rows_of(site), std::back_inserter(rows), [&](std::size_t row) {
    return table.text(row, table.has("spp") ? "spp" : "sp") == parasite.code &&
           is_set(table.optional_number(row, "eir", an_amount));
  });
  if (rows.empty()) {
    reject({table.where(0).source},
           "the site '{}' has no EIR of {}; give it one, or import with --calibrate", site.name,
           parasite.name);
  }
  return table.number(only_row(table, rows, site), "eir", an_amount);
}

/// Returns the columns of every species. One that a site lacks has a share of 0 there.
std::map<std::string, Fields> species_by_site(SiteFile& file, Country& country) {
  SourceTable& table = file.table("vectors");
  std::map<std::string, std::size_t> first_rows;
  std::map<std::pair<std::string, std::string>, std::size_t> rows;
  for (const Site& site : file.sites()) {
    for (const std::size_t row : table.rows_of(site)) {
      const std::string species = table.text(row, "species");
      if (first_rows.emplace(species, row).second) country.species.push_back(species);
      if (const auto [first, is_new] = rows.try_emplace({site.name, species}, row); !is_new)
        only_row(table, std::array{first->second, row}, site);
    }
  }
  std::map<std::string, Fields> all;
  for (const Site& site : file.sites()) {
    for (const std::string& species : country.species) {
      const auto own = rows.find({site.name, species});
      for (const auto& [theirs, ours] : traits_of_species) {
        const bool is_absent = own == rows.end();
        const double value =
            table.number(is_absent ? first_rows.at(species) : own->second, theirs, an_amount);
        all[site.name].emplace_back(species + '.' + ours,
                                    is_absent && ours == traits_of_species[0].second ? 0 : value);
      }
    }
  }
  return all;
}

}  // namespace

int peak_of_rain(SiteFile& file, const Site& site) {
  const std::vector<double> terms = rain_of(file, site);
  std::vector<double> rain(days_per_year, terms[0]);
  for (std::size_t day = 1; double& own : rain) {
    for (std::size_t k = 1; k <= 3; ++k) {
      const auto [sine, cosine] =
          stable::of_turns(static_cast<double>(k * day % days_per_year) / days_per_year);
      own += terms[k] * cosine + terms[k + 3] * sine;
    }
    ++day;
  }
  return 1 + static_cast<int>(std::ranges::max_element(rain) - rain.begin());
}

void add_districts(SiteFile& file, Country& country) {
  const std::map<std::string, Fields> species = species_by_site(file, country);
  PlainTable table{"districts"};
  std::set<double> eirs;
  for (const Site& site : file.sites()) {
    Fields fields{{"name", site.name}};
    if (!country.options.calibrates)
      fields.emplace_back("eir", *eirs.insert(eir_of(file, site, country.options.parasite)).first);
    fields.emplace_back("eir_treatment_coverage", country.first_treatment[site.name]);
    for (std::size_t i = 0; const double term : rain_of(file, site))
      fields.emplace_back("rain_" + rain_terms[i++], term);
    std::ranges::copy(species.at(site.name), std::back_inserter(fields));
    std::vector<Cell>& row = table.rows.emplace_back();
    for (const auto& [column, value] : fields) {
      if (table.rows.size() == 1) table.header.push_back(column);
      row.push_back(value);
    }
  }
  country.tables.push_back(std::move(table));
  if (eirs.size() == 1 && file.sites().size() > 1) {
    country.note(
        fmt::format("The EIRs are all alike, at {}, so they are likely placeholders; import with "
                    "--calibrate to match "
                    "each site's prevalence",
                    number_text(*eirs.begin())));
  } else if (!eirs.empty()) {
    country.note(
        "An EIR sets only the start, and the runs drift from it with the death rates and the "
        "treatment; import "
        "with --calibrate to match each site's prevalence");
  }
}

void add_death_rates(SiteFile& file, Country& country) {
  SourceTable& source = file.table("demography");
  const bool is_fitted = country.layout != Layout::of_2022;
  if (!is_fitted)
    country.note(
        "The death rates of the layout of 2022 are the real ones, so in a population that does not "
        "grow, people come out too old");
  const std::vector<Site>& sites = file.sites();
  const bool is_shared = std::ranges::all_of(sites, [&](const Site& site) {
    return source.rows_of(site).data() == source.rows_of(sites[0]).data();
  });
  PlainTable table{"deaths", {"year", "age_to", "death_rate"}};
  if (!is_shared) table.header.insert(table.header.begin(), "site");
  for (const Site& site : std::span(sites).first(is_shared ? 1 : sites.size())) {
    std::set<double> years;
    for (const std::size_t row : source.rows_of(site))
      years.insert(source.number(row, "year", a_year));
    // The years of a burn-in have the rates of the first year after it.
    const auto later = years.upper_bound(country.first_year + country.options.burn_in_years);
    const double first = later == years.begin() ? *later : *std::prev(later);
    for (const std::size_t row : source.rows_of(site)) {
      const double year = source.number(row, "year", a_year);
      if (year < first || year > std::max<double>(first, country.last_year)) continue;
      std::vector<Cell>& cells = table.rows.emplace_back(std::vector<Cell>{
          year, std::min(source.number(row, "age_upper", an_amount), 200.0),
          source.number(row, is_fitted ? "adjusted_mortality_rates" : "mortality_rate",
                        an_amount)});
      if (!is_shared) cells.insert(cells.begin(), site.name);
    }
  }
  country.tables.push_back(std::move(table));
}

void add_people(SiteFile& file, Country& country) {
  const char* name = file.has("population_total") ? "population_total" : "population";
  if (!file.has(name)) {
    country.note(
        "The file has no table of population, so [burden] is for the simulated people; give it "
        "burden.people");
    return;
  }
  SourceTable& source = file.table(name);
  PlainTable table{"people", {"site", "year", "people"}};
  for (const Site& site : file.sites()) {
    std::map<double, double> by_year;
    for (const std::size_t row : source.rows_of(site))
      by_year[source.number(row, "year", a_year)] +=
          source.number(row, fmt::format("par_{}", country.options.parasite.code), an_amount);
    for (const auto& [year, people] : by_year) {
      if (people < 1)
        country.note("Nobody is at risk in some years, and one person is taken to be", site);
      table.rows.push_back({site.name, year, std::max(std::round(people), 1.0)});
    }
  }
  country.tables.push_back(std::move(table));
}

void add_surveys(SiteFile& file, Country& country) {
  SourceTable& source = file.table("prevalence");
  PlainTable table{"surveys", {"site", "year", "age_from", "age_to", "prevalence"}};
  const Parasite& parasite = country.options.parasite;
  const std::string column = fmt::format("{}pr", parasite.code);
  for (const Site& site : file.sites()) {
    const std::size_t earlier = table.rows.size();
    for (const std::size_t row : source.rows_of(site)) {
      const double year = source.number(row, "year", a_year);
      const double prevalence = source.optional_number(row, column, a_share);
      if (!is_set(prevalence)) continue;
      if (year >= country.first_year + country.options.burn_in_years && year <= country.last_year) {
        table.rows.push_back({site.name, year, parasite.youngest, parasite.oldest, prevalence});
      } else {
        country.note("The prevalences of years without interventions in the file are left out");
      }
    }
    if (table.rows.size() == earlier)
      reject({source.where(0).source}, "the site '{}' has no {} in the years of the run", site.name,
             column);
  }
  country.tables.push_back(std::move(table));
}

}  // namespace fadeout::importing
