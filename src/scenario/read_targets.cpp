// Reads the table of surveys that [calibrate] may name.
#include "scenario/ages_in_months.hpp"
#include "scenario/limits.hpp"
#include "scenario/names.hpp"
#include "scenario/readers.hpp"
#include "scenario/site_split.hpp"
#include "scenario/stored_rows.hpp"
#include "scenario/tables/observations.hpp"
#include "scenario/tables/row_times.hpp"

namespace fadeout {
namespace {

constexpr Parameter survey_day{"day", "", "", Kind::day, 0, max_days};
constexpr Parameter optional_age{"", "", "", Kind::real, 0, unbounded};
constexpr Parameter optional_people{"", "", "", Kind::real, 1, unbounded};

SiteRows rows_of(std::span<const Survey> surveys, std::span<const std::size_t> own,
                 const Scenario& scenario) {
  const TimeFrame frame{scenario.start_date};
  std::vector<std::size_t> order(own.begin(), own.end());
  std::ranges::stable_sort(order, {}, [&](std::size_t row) { return surveys[row].first_day(); });
  SiteRows rows(columns::of_surveys.size());
  for (const std::size_t row : order) {
    const Survey& one = surveys[row];
    if (one.first_day() < 0 || one.last_day() > scenario.days) {
      reject(one.where,
             "this survey, of {}, is outside the run, which is from {} to {}; change the run's "
             "dates, or choose rows with `where`",
             one.whole_year ? fmt::format("the year from {}", frame.day_text(one.first_day()))
                            : frame.day_text(one.day),
             frame.day_text(0), frame.day_text(scenario.days));
    }
    const bool has_ages = one.age && can(scenario, Capability::age_groups);
    for (std::size_t column = 0;
         const double value :
         {1.0 * one.first_day(), 1.0 * one.last_day(), has_ages ? one.age->from : unset,
          has_ages ? one.age->to : unset, one.examined, one.prevalence})
      rows[column++].push_back(value);
  }
  return rows;
}

void warn_of_months(std::span<const Survey> surveys, Remarks& remarks) {
  const auto in_months = std::ranges::find_if(surveys, [](const Survey& one) {
    return one.age && seems_in_months(one.age->from, one.age->to);
  });
  if (in_months == surveys.end()) return;
  remarks.doubt("age_to", in_months->where,
                "ages are in years, so this survey is of adults too; for children of 6 to 59 "
                "months, write 0.5 and 5");
}

void warn_of_no_positives(std::span<const Survey> surveys, const SiteSplit& split,
                          Remarks& remarks) {
  std::vector<std::string> sites;
  const Survey* first = nullptr;
  for (const std::vector<std::size_t>& rows : split.rows) {
    if (std::ranges::any_of(rows, [&](std::size_t row) { return surveys[row].prevalence > 0; }))
      continue;
    if (first == nullptr) first = &surveys[rows[0]];
    sites.push_back('\'' + surveys[rows[0]].site + '\'');
  }
  if (first == nullptr) return;
  remarks.doubt("no positives", first->where,
                "no survey{} found anyone positive, so calibration gives no transmission at all, "
                "even before the interventions; a small survey can miss a low prevalence, so add "
                "an earlier one if there was malaria",
                split.split == Split::none ? "" : " of " + listed(sites, "or"));
}

SiteTable read_survey_file(const Entry& entry, const std::filesystem::path& path,
                           Scenario& scenario) {
  const ObservationSource source{
      .path = path, .choices = read_table_choices(entry, scenario), .is_for_calibration = true};
  const Observations found = read_observations(source, scenario, scenario.remarks);
  const std::vector<Survey>& surveys = found.surveys;
  if (surveys.empty() || found.are_conversions()) {
    reject({path.string()}, "[calibrate] matches surveys of prevalence, and these are {}",
           surveys.empty() ? "case counts" : "conversions");
  }
  // The rows that `where` has chosen by their site serve all.
  const bool is_chosen = std::ranges::any_of(
      source.choices.conditions, [](const auto& one) { return plain_name(one.column) == "site"; });
  const SiteSplit split = split_by_site(
      {surveys.size(),
       [&](std::size_t row) { return is_chosen ? std::string_view() : surveys[row].site; },
       [&](std::size_t row) { return surveys[row].where; }},
      scenario, {.may_mean_other_sites = is_chosen || surveys[0].site.empty()});
  warn_of_months(surveys, scenario.remarks);
  warn_of_no_positives(surveys, split, scenario.remarks);
  return split.table(scenario, [&](std::span<const std::size_t> rows) {
    return rows_of(surveys, rows, scenario);
  });
}

}  // namespace

void read_targets(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario) {
  const std::optional<Entry> rows = stored_rows_in(entry);
  const std::optional<Entry> file = entry.find("file");
  if (!rows && !file) return;
  Section& own = scenario.calibration;
  own.table =
      rows ? read_stored_rows(*rows, columns::of_surveys,
                              std::array{survey_day, survey_day, optional_age, optional_age,
                                         optional_people, keys::target_prevalence},
                              scenario)
           : read_survey_file(entry, scenario.tables.emplace_back(folder / file->text()), scenario);
  scenario.last_checks.emplace_back([](Scenario& whole) {
    for (const Parameter* key : {&keys::target_prevalence, &keys::target_day}) {
      const std::size_t slot = whole.calibration.slot(*key).value();
      if (!is_set(whole.values[slot]) && !whole.is_varied(slot) && !whole.is_set_by_a_place(slot))
        continue;
      reject(whole.slots[slot].where,
             "{}: the `file` of [calibrate] gives the targets too; keep one of the two",
             whole.slots[slot].key);
    }
  });
  scenario.slots[own.first_slot].highest_in_table = 1;
}

}  // namespace fadeout
