#include "analysis/report_data.hpp"

#include <algorithm>
#include <utility>

#include "analysis/ranking.hpp"
#include "models/registry.hpp"
#include "results/catalogue.hpp"
#include "scenario/names.hpp"
#include "simulation/campaign.hpp"

namespace fadeout {
namespace {

constexpr std::size_t max_featured = 12;
constexpr std::size_t max_drawn_days = 2000;

/// Chooses the points that get panels of their own. They are all combinations of a few evenly
/// spaced values of each key, including both ends if there is room.
std::vector<std::size_t> featured_points(const std::vector<Axis>& grid) {
  std::vector<std::size_t> counts(grid.size(), 1);
  std::size_t total = 1;
  for (std::size_t turn = 0; turn < max_featured * grid.size(); ++turn) {
    std::size_t& count = counts[turn % grid.size()];
    const std::size_t larger = total / count * (count + 1);
    if (count == grid[turn % grid.size()].values.size() || larger > max_featured) continue;
    total = larger;
    ++count;
  }
  std::vector<std::size_t> points{0};
  for (std::size_t axis = 0; axis < grid.size(); ++axis) {
    const std::size_t size = grid[axis].values.size();
    for (const std::size_t outer : std::exchange(points, {})) {
      for (std::size_t i = 0; i < counts[axis]; ++i) {
        points.push_back(outer * size + (i == 0 ? 0 : i * (size - 1) / (counts[axis] - 1)));
      }
    }
  }
  return points;
}

void write_rounds(TableWriter& out, const StoredStudy& study, std::span<const std::size_t> points) {
  out.begin({"rounds", {"point", "name", "type", "first_day", "last_day"}});
  for (const std::size_t point : points) {
    const std::vector<double> values = study.values_at(point);
    for (const Intervention& one : study.scenario.interventions) {
      for (const auto& [first, last] : active_spans(study.scenario, one, values)) {
        out.row({count_cell(point), one.name, one.type, 1.0 * first, 1.0 * last});
      }
    }
  }
}

void write_surveys(TableWriter& out, std::span<const Survey> surveys) {
  out.begin({"surveys", {"day", "prevalence", "low", "high", "age_from", "age_to"}});
  for (const Survey& survey : surveys) {
    const Interval share =
        is_set(survey.examined) ? wilson(survey.prevalence, survey.examined) : Interval{};
    const AgeGroup age = survey.age.value_or(AgeGroup{unset, unset});
    out.row({1.0 * survey.day, survey.prevalence, share.low, share.high, age.from, age.to});
  }
}

/// Returns the unit in which a plot shows a quantity, and the factor that converts to it.
std::pair<std::string, double> plotted_unit(const Quantity& quantity) {
  switch (quantity.scale) {
    case Scale::share: return {"%", 100};
    case Scale::daily_chance: return {"per day", 1};
    case Scale::incidence: return {"per 1,000 people and day", 1000};
    default: return {std::string(quantity.unit), 1};
  }
}

void write_quantities(TableWriter& out, const StoredStudy& study) {
  out.begin({"outcomes", {"name", "label", "unit", "is_standard"}});
  for (std::size_t i = 0; i < study.outcome_names.size(); ++i) {
    const Quantity outcome = study.outcome(i);
    const std::string_view unit = outcome.scale == Scale::probability ? "probability"
                                  : outcome.scale == Scale::share     ? "share"
                                                                      : outcome.unit;
    out.row({std::string(outcome.name), std::string(outcome.label), std::string(unit),
             i < OutputSpec::standard_outcomes});
  }
  out.begin({"series", {"name", "data_set", "label", "unit", "factor", "is_since_last_day"}});
  for (const SeriesChannels& one : std::span(study.outputs.series).subspan(OutputSpec::incidence)) {
    const Quantity& series = *one.quantity;
    if (series.by != Breakdown::none || !study.file.has(series_name(series))) continue;
    const auto [unit, factor] = plotted_unit(series);
    out.row({std::string(series.name), series_name(series), std::string(series.label), unit, factor,
             series.scale == Scale::incidence});
  }
}

/// Returns the output days to draw, as evenly spaced positions that include the first and the last.
std::vector<std::size_t> drawn_slots(std::size_t count) {
  std::vector<std::size_t> slots(std::min(count, max_drawn_days));
  for (std::size_t i = 1; i < slots.size(); ++i) slots[i] = i * (count - 1) / (slots.size() - 1);
  return slots;
}

void write_fadeout_bands(TableWriter& out, const StoredStudy& study,
                         std::span<const std::size_t> points) {
  const std::size_t days = study.file.length("day");
  const std::vector<std::size_t> slots = drawn_slots(days);
  out.begin({"drawn_days", {"position"}});
  for (const std::size_t slot : slots) out.row({count_cell(slot)});
  out.begin({"fadeout_bands", {"point", "low", "high"}});
  if (slots.empty() || !study.is_stochastic()) return;
  for (const std::size_t point : points) {
    // The gain from evenly spread samples is known for the last day alone.
    const double runs = std::min(
        study.file.numbers("effective_runs", point, 1)[0],
        study.file.numbers("replicates_run", point, 1)[0] * static_cast<double>(study.samples));
    const std::vector<double> chances = study.file.numbers("fadeout_by_day", point * days, days);
    for (const std::size_t slot : slots) {
      const Interval band = wilson(chances[slot], runs);
      out.row({count_cell(point), band.low, band.high});
    }
  }
}

std::string caveat_of(Verdict verdict) {
  if (verdict == Verdict::noisy) return "noisy: more replicates are needed";
  return verdict == Verdict::noise_unknown ? "noise unknown: one replicate" : "";
}

/// Writes a row for each key that has an index, in order of rank. A ranking without indices has a
/// single row, whose factor is missing and whose note gives the reason.
void write_rankings(TableWriter& out, const StoredStudy& study,
                    std::span<const std::size_t> points) {
  out.begin({"rankings", {"point", "outcome", "factor", "note", "is_close"}});
  if (study.samples == 1) return;
  Rankings rankings(study);
  for (const std::size_t point : points) {
    for (std::size_t outcome = 0; outcome < study.outcome_names.size(); ++outcome) {
      const Ranking ranking = rankings.at(point, outcome);
      const auto add = [&](const Cell& factor, const std::string& note) {
        out.row({count_cell(point), count_cell(outcome), factor, note, ranking.is_close});
      };
      if (ranking.ranked == 0)
        add(unset,
            ranking.has_indices() ? rankings.why_no_index(0) : why_no_indices(ranking.verdict));
      for (const std::size_t factor : std::span(ranking.order).first(ranking.ranked)) {
        add(count_cell(factor), caveat_of(ranking.verdict));
      }
    }
  }
}

}  // namespace

std::vector<Survey> surveys_to_draw(const ObservationSource& source, const Scenario& scenario,
                                    const std::string& site, Remarks& remarks) {
  const std::filesystem::path& path = source.path;
  const Observations observations =
      read_observations(source, scenario, model_of(scenario).has_ages(), remarks);
  if (observations.surveys.empty() || observations.are_conversions()) {
    reject({path.string()}, "the report draws surveys of prevalence, and these are {}",
           observations.surveys.empty() ? "case counts" : "conversions");
  }
  std::vector<Survey> surveys;
  std::ranges::copy_if(observations.surveys, std::back_inserter(surveys), [&](const Survey& one) {
    return site.empty() || one.site.empty() || plain_name(one.site) == plain_name(site);
  });
  if (surveys.empty())
    reject({path.string()}, "no survey is from the site '{}'; choose one with --site", site);
  for (const Survey& survey : surveys) {
    if (site.empty() && plain_name(survey.site) != plain_name(surveys[0].site)) {
      reject(survey.where,
             "the surveys are from several sites, such as '{}' and '{}'; choose one with --site",
             surveys[0].site, survey.site);
    }
  }
  return surveys;
}

void write_report_data(TableWriter& out, const StoredStudy& study, std::span<const Survey> surveys,
                       const Remarks& on_surveys) {
  const Scenario& scenario = study.scenario;
  out.begin({"", {"model", "kernel", "days", "method", "splitting"}, "", Shape::fields});
  out.row(
      {std::string(scenario.schema->model), kernel_names[static_cast<std::size_t>(scenario.kernel)],
       1.0 * scenario.days,
       study.samples > 1 ? method_names[static_cast<std::size_t>(scenario.uncertainty.method)] : "",
       scenario.estimator.splitting});
  const std::vector<std::size_t> points = featured_points(scenario.grid);
  out.begin({"featured", {"point"}});
  for (const std::size_t point : points) out.row({count_cell(point)});
  write_rounds(out, study, points);
  write_surveys(out, surveys);
  out.begin({"warnings", {"text"}});
  for (const std::vector<std::string>& texts : {study.warnings(), on_surveys.warnings}) {
    for (const std::string& text : texts) out.row({text});
  }
  write_quantities(out, study);
  write_fadeout_bands(out, study, points);
  write_rankings(out, study, points);
}

}  // namespace fadeout
