#include "analysis/report_data.hpp"

#include "analysis/calibration.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "analysis/advice.hpp"
#include "analysis/answer_in_words.hpp"
#include "analysis/comparison.hpp"
#include "analysis/places.hpp"
#include "analysis/ranking.hpp"
#include "analysis/report_burden.hpp"
#include "analysis/solution_tables.hpp"
#include "analysis/strategies.hpp"
#include "models/registry.hpp"
#include "results/catalogue.hpp"
#include "scenario/names.hpp"
#include "simulation/links.hpp"
#include "simulation/rounds.hpp"

namespace fadeout {
namespace {

constexpr std::size_t max_featured = 12;
constexpr std::size_t max_drawn_days = 2000;

constexpr std::size_t max_listed = 40;

/// Chooses the points that get panels of their own. They are all combinations of a few evenly
/// spaced rows, strategies and values of each key, including both ends if there is room. The
/// strategies are served first.
std::vector<std::size_t> featured_points(const StoredStudy& study) {
  std::vector sizes{study.layout.rows(), study.layout.strategies()};
  for (const Axis& axis : study.scenario.grid) sizes.push_back(axis.values.size());
  std::vector<std::size_t> counts(sizes.size(), 1);
  std::size_t total = counts[1] = std::min(sizes[1], max_featured);
  for (std::size_t turn = 0; turn < max_featured * sizes.size(); ++turn) {
    std::size_t& count = counts[turn % sizes.size()];
    const std::size_t larger = total / count * (count + 1);
    if (count == sizes[turn % sizes.size()] || larger > max_featured) continue;
    total = larger;
    ++count;
  }
  std::vector<std::size_t> points{0};
  for (std::size_t axis = 0; axis < sizes.size(); ++axis) {
    for (const std::size_t outer : std::exchange(points, {})) {
      for (std::size_t i = 0; i < counts[axis]; ++i) {
        points.push_back(outer * sizes[axis] +
                         (i == 0 ? 0 : i * (sizes[axis] - 1) / (counts[axis] - 1)));
      }
    }
  }
  return points;
}

/// Writes the points of the answer's table, with their differences from the first strategy or
/// point. They are all points, or else the featured ones with the best and the worst.
void write_listed(TableWriter& out, const StoredStudy& study, const Headline& headline,
                  std::span<const std::size_t> featured, const Choices& choices) {
  std::set<std::size_t> points(featured.begin(), featured.end());
  const std::vector<std::size_t> order = choices.points_from_best();
  points.insert({choices.best(), order.front(), order.back()});
  for (std::size_t point = 0; study.points <= max_listed && point < study.points; ++point)
    points.insert(point);
  Comparison comparison(study, study, headline.outcome);
  out.begin({"listed", {"point", "value", "low", "high"}});
  for (const std::size_t point : points) {
    const std::size_t reference = study.layout.reference_of(point);
    const Interval difference =
        point == reference ? Interval{} : comparison.difference(reference, point);
    out.row({count_cell(point), difference.value, difference.low, difference.high});
  }
}

void write_headlines(TableWriter& out, std::span<const Headline> headlines) {
  out.begin({"headlines", {"outcome", "label"}});
  for (const Headline& headline : headlines) out.row({headline.outcome, headline.label});
}

void write_grid_keys(TableWriter& out, const Scenario& scenario) {
  out.begin({"grid", {"key"}});
  for (const Axis& axis : scenario.grid) out.row({scenario.slots[axis.slot].key});
}

/// Writes how each strategy's headline varies over the rows of [points], at the best choice's
/// values of the grid.
void write_spread_over_rows(TableWriter& out, const StoredStudy& study, const Headline& headline,
                            std::size_t best) {
  out.begin({"over_rows", {"mean", "lowest", "median", "highest"}});
  const Points& layout = study.layout;
  if (layout.rows() == 1 || layout.strategies() == 1) return;
  const Choices choices(study, headline.outcome);
  std::vector<double> values(layout.rows());
  for (std::size_t strategy = 0; strategy < layout.strategies(); ++strategy) {
    const std::size_t choice = layout.under(strategy, best);
    for (std::size_t row = 0; row < values.size(); ++row)
      values[row] = choices.figures_by_point()[row * choices.figures().size() + choice].value;
    std::ranges::sort(values);
    out.row({choices.figures()[choice].value, values.front(),
             std::midpoint(values[(values.size() - 1) / 2], values[values.size() / 2]),
             values.back()});
  }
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

/// Writes the places, and the pairs of them between which most people move at the first point.
void write_places_and_links(TableWriter& out, const StoredStudy& study) {
  constexpr std::size_t max_drawn_links = 300;
  const std::vector<Place>& places = study.scenario.places;
  out.begin({"places", {"name", "residents", "latitude", "longitude"}});
  const std::vector<double> residents = residents_at(study, 0);
  for (std::size_t i = 0; i < places.size(); ++i)
    out.row({places[i].name, residents[i], places[i].latitude, places[i].longitude});
  out.begin({"links", {"home", "visited"}});
  Links links;
  const Scenario with_links = scenario_in(study.file);
  LinkMaker(with_links).make(study.values_at(0), links);
  std::vector<Link> flows;
  for (std::uint32_t place = 0; place < places.size(); ++place) {
    for (std::size_t k = links.visitors.first[place]; k < links.visitors.first[place + 1]; ++k) {
      flows.push_back({links.visitors.place[k], place, links.visitors.weight[k]});
    }
  }
  std::ranges::stable_sort(flows, std::greater{}, &Link::share);
  flows.resize(std::min({flows.size(), 3 * places.size(), max_drawn_links}));
  for (const Link& flow : flows) out.row({count_cell(flow.from), count_cell(flow.to)});
}

/// Returns the number of the district that a survey is from, or `unset`.
double district_of(const Survey& survey, const Scenario& scenario) {
  const std::vector<std::string>& names = scenario.districts.names;
  const auto found = std::ranges::find(names, plain_name(survey.site), plain_name);
  return found == names.end() ? unset : static_cast<double>(found - names.begin());
}

void write_surveys(TableWriter& out, const Scenario& scenario, std::span<const Survey> surveys) {
  out.begin({"surveys", {"day", "prevalence", "low", "high", "age_from", "age_to", "district"}});
  for (const Survey& survey : surveys) {
    const Interval share =
        is_set(survey.examined) ? wilson(survey.prevalence, survey.examined) : Interval{};
    const AgeGroup age = survey.age.value_or(AgeGroup{unset, unset});
    out.row({1.0 * survey.day, survey.prevalence, share.low, share.high, age.from, age.to,
             district_of(survey, scenario)});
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
  out.begin({"outcomes", {"name", "label", "unit", "is_of_model"}});
  for (std::size_t i = 0; i < study.outcome_names.size(); ++i) {
    const Quantity outcome = study.outcome(i);
    const std::string_view unit = outcome.scale == Scale::probability ? "probability"
                                  : outcome.scale == Scale::share     ? "share"
                                                                      : outcome.unit;
    out.row({std::string(outcome.name), std::string(outcome.label), std::string(unit),
             is_shown_of_model(study, i)});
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
std::vector<std::size_t> drawn_snapshots(std::size_t count) {
  std::vector<std::size_t> snapshots(std::min(count, max_drawn_days));
  for (std::size_t i = 1; i < snapshots.size(); ++i)
    snapshots[i] = i * (count - 1) / (snapshots.size() - 1);
  return snapshots;
}

void write_fadeout_bands(TableWriter& out, const StoredStudy& study,
                         std::span<const std::size_t> points) {
  const std::size_t days = study.file.length("day");
  const std::vector<std::size_t> snapshots = drawn_snapshots(days);
  out.begin({"drawn_days", {"position"}});
  for (const std::size_t snapshot : snapshots) out.row({count_cell(snapshot)});
  out.begin({"fadeout_bands", {"point", "low", "high"}});
  if (snapshots.empty() || !study.is_stochastic() || study.scenario.estimator.splitting) return;
  // This is the headline's method, so on the last day the band is the interval of
  // fadeout_probability.
  const auto interval = study.file.has("precision_reached") ? modified_wilson : wilson;
  for (const std::size_t point : points) {
    const double runs = study.file.numbers("effective_runs", point, 1)[0];
    const std::vector<double> chances = study.file.numbers("fadeout_by_day", point * days, days);
    for (const std::size_t snapshot : snapshots) {
      const Interval band = interval(chances[snapshot], runs);
      out.row({count_cell(point), band.low, band.high});
    }
  }
}

std::string caveat_of(Verdict verdict) {
  if (verdict == Verdict::noisy) return "noisy: more replicates are needed";
  return verdict == Verdict::noise_unknown ? "noise unknown: one replicate" : "";
}

/// Writes a row for each key that has an index, in order of rank. A ranking without indices has a
/// single row, whose factor is missing and whose note gives the reason. The ranking that the answer
/// gives is among them, wherever its point is.
void write_rankings(TableWriter& out, const StoredStudy& study, std::vector<std::size_t> points,
                    const std::optional<LeadingKeys>& leading) {
  out.begin({"rankings", {"point", "outcome", "factor", "note", "is_leading"}});
  if (study.samples == 1) return;
  Rankings rankings(study);
  const std::vector<std::size_t> outcomes = outcomes_for_people(study);
  if (leading && std::ranges::count(points, leading->point) == 0) points.push_back(leading->point);
  for (const std::size_t point : points) {
    for (const std::size_t outcome : outcomes) {
      const Ranking ranking = rankings.at(point, outcome);
      const bool is_leading = leading && leading->point == point && leading->outcome == outcome;
      const auto add = [&](const Cell& key, const std::string& note) {
        out.row({count_cell(point), count_cell(outcome), key, note, is_leading});
      };
      if (ranking.ranked == 0)
        add(unset,
            ranking.has_indices() ? rankings.why_no_index(0) : why_no_indices(ranking.verdict));
      for (const std::size_t key : std::span(ranking.order).first(ranking.ranked)) {
        add(count_cell(key), caveat_of(ranking.verdict));
      }
    }
  }
}

}  // namespace

std::vector<Survey> surveys_to_draw(const ObservationSource& source, const Scenario& scenario,
                                    const std::string& site, Remarks& remarks) {
  const std::filesystem::path& path = source.path;
  const Observations observations = read_observations(source, scenario, remarks);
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
  const auto is_of_a_district = [&](const Survey& one) {
    return is_set(district_of(one, scenario));
  };
  if (std::ranges::any_of(observations.surveys, is_of_a_district)) {
    std::set<std::string> others;
    for (const Survey& one : surveys) {
      if (!is_of_a_district(one)) others.insert('\'' + one.site + '\'');
    }
    std::erase_if(surveys, std::not_fn(is_of_a_district));
    if (!others.empty()) {
      remarks.doubt("sites", {path.string()},
                    "the surveys of {} are left out, since the study has no such district",
                    listed(std::vector(others.begin(), others.end()), "and"));
    }
    return surveys;
  }
  for (const Survey& survey : surveys) {
    if (site.empty() && plain_name(survey.site) != plain_name(surveys[0].site)) {
      reject(survey.where,
             "the surveys are from several sites, such as '{}' and '{}'; choose one with --site",
             surveys[0].site, survey.site);
    }
  }
  return surveys;
}

void write_report_data(TableWriter& out, const StoredStudy& study,
                       std::span<const Survey> surveys) {
  const Scenario& scenario = study.scenario;
  const Answer answer(study);
  out.begin({"",
             {"kind", "title", "model", "kernel", "days", "method", "splitting", "has_importation",
              "has_costs", "rows", "strategy_count", "largest_population", "best", "averted",
              "is_about_burden"},
             "",
             Shape::fields});
  out.row({std::string("study"), scenario.title, std::string(scenario.schema->model),
           kernel_names[static_cast<std::size_t>(scenario.kernel)], 1.0 * scenario.days,
           study.samples > 1
               ? sampling_names[static_cast<std::size_t>(scenario.uncertainty.sampling)]
               : "",
           scenario.estimator.splitting, has_importation(study), scenario.has_costs(),
           count_cell(study.layout.rows()), count_cell(scenario.strategies.size()),
           std::ranges::max(populations(study)), count_cell(answer.choices.best()),
           std::string(study.outputs.outcomes[study.outputs.averted_outcome()]->label),
           is_about_burden(study)});
  answer.sentences.write(out);
  std::vector headlines{headline_of(study)};
  std::ranges::move(other_chances(study, headlines[0].outcome), std::back_inserter(headlines));
  write_headlines(out, headlines);
  write_grid_keys(out, scenario);
  const std::vector<std::size_t> points = featured_points(study);
  out.begin({"featured", {"point"}});
  for (const std::size_t point : points) out.row({count_cell(point)});
  write_listed(out, study, headlines[0], points, answer.choices);
  write_spread_over_rows(out, study, headlines[0], answer.choices.best());
  if (study.file.has("cases_averted")) write_strategy_totals(out, study, {.max_points = 100'000});
  write_rounds(out, study, points);
  write_surveys(out, scenario, surveys);
  write_site_fits(out, study);
  write_quantities(out, study);
  write_fadeout_bands(out, study, points);
  write_rankings(out, study, points, answer.keys);
  out.begin({"sensitivity_notes", {"text"}});
  for (const std::string& text : advice_on_sensitivity(study, outcomes_for_people(study)))
    out.row({text});
  write_places_and_links(out, study);
  out.begin({"uncertain_keys", {"key"}});
  for (const std::string& key : study.uncertain_keys()) out.row({key});
  out.begin({"ranges", {"low", "high"}});
  if (study.samples > 1) {
    for (const Figure& one : figures_of(study, headlines[0].outcome))
      out.row({one.range.low, one.range.high});
  }
  if (answer.worth) {
    out.begin({"chances_of_best", {"chance"}});
    for (const double chance : answer.worth->chances) out.row({chance});
    write_information(out, study, Shape::rows, answer.choices.best() % study.layout.grid_size());
  }
  if (answer.burden) write_report_burden(out, study, answer);
}

void write_report_data(TableWriter& out, const SolvedStudy& study, bool is_of_a_study) {
  const Scenario& scenario = study.scenario;
  const SolveRequest& solve = scenario.solve.value();
  const Slot& key = scenario.slots[solve.slot];
  const Quantity outcome = solved_outcome(study);
  out.begin({"",
             {"kind", "title", "key", "unit", "is_whole", "outcome", "is_probability", "is_share",
              "target", "is_of_a_study"},
             "",
             Shape::fields});
  out.row({std::string("solved"), scenario.title, key.key, std::string(key.parameter->unit),
           key.parameter->is_whole(), std::string(outcome.label),
           outcome.scale == Scale::probability,
           outcome.scale == Scale::probability || outcome.scale == Scale::share, solve.target,
           is_of_a_study});
  write_grid_keys(out, scenario);
  write_solutions_table(out, study);
  solution_in_words(study).write(out);
}

void write_report_data(TableWriter& out, const SeveralFiles& files) {
  out.begin({"", {"kind"}, "", Shape::fields});
  out.row({std::string("comparison")});
  write_headlines(
      out, files.headline() ? std::vector{files.headline().value()} : std::vector<Headline>{});
  out.begin({"files", {"name"}});
  for (const std::string& name : files.names()) out.row({name});
  files.sentences().write(out);
  files.write(out, {.max_points = max_listed, .for_people = true});
}

}  // namespace fadeout
