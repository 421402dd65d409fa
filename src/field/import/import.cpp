#include "field/import/import.hpp"

#include <algorithm>

#include "field/import/settings.hpp"
#include "scenario/text.hpp"

namespace fadeout::importing {
namespace {

constexpr std::array years_of_layouts{2022, 2025, 2026};

Layout layout_of(SiteFile& file) {
  if (file.has("treatment") && !file.has("interventions")) return Layout::of_2026;
  file.table("interventions");
  SourceTable& deaths = file.table("demography");
  if (deaths.has("adjusted_mortality_rates")) return Layout::of_2025;
  if (deaths.has("mortality_rate")) return Layout::of_2022;
  reject(deaths.table().where(),
         "this is no layout of 2022, 2025 or 2026, since it has neither adjusted_mortality_rates "
         "nor mortality_rate");
}

void choose_years(SiteFile& file, Country& country) {
  std::set<int> years;
  for (const std::string& name : country.layout == Layout::of_2026
                                     ? nested_kinds
                                     : std::vector<std::string>{"interventions"}) {
    for (const Site& site : file.has(name) ? std::span(file.sites()) : std::span<const Site>()) {
      SourceTable& table = file.table(name);
      for (const std::size_t row : years.empty() ? table.rows_of(site) : table.any_rows_of(site))
        years.insert(static_cast<int>(table.number(row, "year", a_year)));
    }
  }
  const ImportOptions& options = country.options;
  const int first = options.first_year.value_or(*years.begin());
  country.first_year = first - options.burn_in_years;
  country.last_year = options.last_year.value_or(*years.rbegin());
  if (country.last_year < first)
    reject({file.source()}, "the last year, {}, is before the first, {}", country.last_year, first);
}

/// Moves the values that are the same in every district into the scenario, under their species.
std::string take_species(Country& country) {
  PlainTable& table = *std::ranges::find(country.tables, "districts", &PlainTable::name);
  std::string text;
  for (const std::string& species : country.species) {
    text += fmt::format("\n[[vector]]\nname = {}\n", toml_string(species));
    for (std::size_t column = 0; column < table.header.size();) {
      const auto differs = [&](const std::vector<Cell>& row) {
        return row[column] != table.rows[0][column];
      };
      if (!table.header[column].starts_with(species + '.') ||
          std::ranges::any_of(table.rows, differs)) {
        ++column;
        continue;
      }
      text += fmt::format("{} = {}\n", table.header[column].substr(species.size() + 1),
                          number_text(std::get<double>(table.rows[0][column])));
      const auto at = static_cast<std::ptrdiff_t>(column);
      table.header.erase(table.header.begin() + at);
      for (std::vector<Cell>& row : table.rows) row.erase(row.begin() + at);
    }
  }
  return text;
}

void leave_out_what_is_for_falciparum(Country& country) {
  std::vector<std::string> names;
  std::erase_if(country.programmes, [&](const Programme& one) {
    const bool is_left_out = one.keys().starts_with("type = \"vaccine\"") ||
                             one.keys().starts_with("type = \"mass_treatment\"");
    if (is_left_out && one.reaches_anyone()) names.push_back(one.name());
    return is_left_out;
  });
  std::erase_if(country.surprises, [](const auto& one) {
    return std::ranges::any_of(
        std::array{"chemoprevention", "smc", "vaccine", "booster"},
        [&](const char* word) { return one.first.find(word) != std::string::npos; });
  });
  country.note(
      "Cases of vivax are treated with CQ at tx_cov, without radical cure. Vaccines and "
      "chemoprevention are against falciparum, and are left out" +
      (names.empty() ? "" : ": " + listed(names, "and")));
}

/// Nets are handed out every three years, and all other rounds come back in each.
void add_future_rounds(const SiteFile& file, Country& country, int year) {
  if (year <= country.last_year) {
    reject({file.source()}, "--project-to {}: expected a year after the last, {}", year,
           country.last_year);
  }
  for (std::size_t i = 0, past = country.programmes.size(); i < past; ++i) {
    const Programme& one = country.programmes[i];
    country.programmes.push_back(one.continued(country.eve_of(country.last_year + 1),
                                               one.name() == "nets" ? 3 : 1,
                                               country.eve_of(year + 1)));
  }
}

std::string text_of_drugs(const Country& country) {
  std::string text;
  for (const char* drug : {"AL", "SP"}) {
    const auto uses_it = [&](const Programme& one) {
      return one.reaches_anyone() &&
             one.keys().find(fmt::format("{}-working", drug)) != std::string::npos;
    };
    if (std::ranges::none_of(country.programmes, uses_it)) continue;
    text += fmt::format(
        "\n[[drug]]\nname = \"{0}-working\"\npreset = \"{0}\"\n"
        "efficacy = 1  # A site file counts only the treatments that work.\n",
        drug);
  }
  return text;
}

std::string text_of_scenario(Country& country) {
  std::string text = fmt::format(
      R"(# Imported from a site file in the layout of {}.
model = "{}"
population = 10000  # people simulated in each district
start_year = {}
days = {}-12-31
replicates = 20

[initial]
burn_in_days = 0

[output]
every = 30
age_groups = [[2, 10], [0, 5], [5, 15], [15, 100]]

[points]
file = "districts.csv"

[demography]
file = "deaths.csv"
)",
      years_of_layouts.at(static_cast<std::size_t>(country.layout)), country.options.parasite.model,
      country.first_year, country.options.projected_year.value_or(country.last_year));
  text += fmt::format("\n[burden]\nstart = {}-01-01  # the totals are from this day on\n",
                      country.options.projected_year
                          ? country.last_year + 1
                          : country.first_year + country.options.burn_in_years);
  if (std::ranges::count(country.tables, "people", &PlainTable::name) > 0)
    text += "file = \"people.csv\"\n";
  if (country.options.calibrates) text += "\n[calibrate]\nfile = \"surveys.csv\"\n";
  text += take_species(country) + text_of_drugs(country);
  for (const Programme& one : country.programmes) {
    if (one.reaches_anyone())
      text += fmt::format("\n[[intervention]]\nname = \"{0}\"\n{1}file = \"{0}.csv\"\n", one.name(),
                          one.keys());
  }
  return text;
}

}  // namespace

Imported import_site_file(SiteFile& file, const ImportOptions& options) {
  Country country{layout_of(file), options};
  if (options.follows_netz && country.layout != Layout::of_2026)
    reject({file.source()},
           "--netz is for the layout of 2026; this file gives the nets that are handed out");
  choose_years(file, country);
  for (const Site& site : file.sites()) country.peak_days[site.name] = peak_of_rain(file, site);
  (country.layout == Layout::of_2026 ? add_nested_interventions : add_flat_interventions)(file,
                                                                                          country);
  if (options.parasite.is_vivax) leave_out_what_is_for_falciparum(country);
  if (options.projected_year) add_future_rounds(file, country, *options.projected_year);
  add_districts(file, country);
  add_death_rates(file, country);
  add_people(file, country);
  if (options.calibrates) add_surveys(file, country);

  Imported imported{text_of_scenario(country), std::move(country.tables)};
  for (const Programme& one : country.programmes) {
    if (one.reaches_anyone())
      imported.tables.push_back(one.table(file.sites(), StartDate::of_year(country.first_year)));
  }
  const std::vector<std::string> unused = file.report();
  imported.summary =
      fmt::format("{} site{} from {} to {}, in the layout of {}; left out, as of no use here: {}",
                  file.sites().size(), file.sites().size() == 1 ? "" : "s", country.first_year,
                  country.last_year, years_of_layouts.at(static_cast<std::size_t>(country.layout)),
                  unused.empty() ? "none" : listed(unused, "and"));
  for (const auto& [text, sites] : country.surprises) {
    imported.surprises.push_back(
        text + (sites.empty() ? "."
                              : ". This is so in " +
                                    listed(std::vector(sites.begin(), sites.end()), "and") + '.'));
  }
  return imported;
}

}  // namespace fadeout::importing
