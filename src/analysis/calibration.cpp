#include "analysis/calibration.hpp"

#include <cmath>

#include "analysis/table_builder.hpp"
#include "scenario/targets.hpp"
#include "stats/interval.hpp"

namespace fadeout {
namespace {

/// The surveys of one point, and the model's values for them.
struct PointFit {
  PointFit() = default;
  PointFit(const StoredStudy& study, std::size_t point) {
    const std::vector<double> values = study.values_at(point);
    const Section& table = study.scenario.calibration;
    targets = targets_in(study.scenario, values);
    fitted = study.file.numbers("calibration_fitted", point * study.file.length("survey"),
                                targets.size());
    if (!is_set(table.given(values, keys::target_min_age)) &&
        !is_set(table.given(values, keys::target_max_age)))
      return;
    for (Target& one : targets) {
      if (!one.ages)
        one.ages = {table.get(values, keys::target_min_age),
                    table.get(values, keys::target_max_age)};
    }
  }

  std::vector<Target> targets;
  std::vector<double> fitted;
};

}  // namespace

void write_calibration(TableWriter& out, const StoredStudy& study, const TableOptions& options) {
  const Scenario& scenario = study.scenario;
  if (!study.file.has("calibration_fitted"))
    reject({study.file.path()}, "this study was not calibrated to a `file` of surveys");
  PointFit own;
  TableBuilder table(study, options);
  const auto add = [&](const char* name, auto cell) {
    table.add(name,
              [&own, cell](const RowIndex& at) -> Cell { return cell(own.targets[at.outer]); });
  };
  if (scenario.calibration.table.split() == Split::places)
    add("place", [&](const Target& one) { return scenario.places[one.place].name; });
  add("first_day", [](const Target& one) { return 1.0 * one.first_day; });
  add("last_day", [](const Target& one) { return 1.0 * one.last_day; });
  if (const std::optional<StartDate> start = scenario.start_date) {
    add("first_date", [=](const Target& one) { return iso_text(start->date_of(one.first_day)); });
    add("last_date", [=](const Target& one) { return iso_text(start->date_of(one.last_day)); });
  }
  add("age_from", [](const Target& one) { return one.ages ? one.ages->from : unset; });
  add("age_to", [](const Target& one) { return one.ages ? one.ages->to : unset; });
  add("examined", [](const Target& one) { return one.examined; });
  add("observed", [](const Target& one) { return one.prevalence; });
  table.add("fitted", [&own](const RowIndex& at) { return own.fitted[at.outer]; });
  table.write(out, "calibration", "", [&](std::uint64_t point, const auto& emit) {
    own = {study, point};
    for (std::size_t survey = 0; survey < own.targets.size(); ++survey) emit(survey);
  });
}

void write_site_fits(TableWriter& out, const StoredStudy& study) {
  const std::size_t districts = study.file.has("calibration_fitted") ? study.layout.rows() : 0;
  const auto fit_of = [&](std::size_t district) {
    return PointFit(study, district * (study.points / districts));
  };
  std::vector<std::pair<std::size_t, SiteFit>> fits;
  for (std::size_t district = 0; district < districts; ++district) {
    const PointFit own = fit_of(district);
    for (const SiteFit& fit : assess_fit(own.targets, own.fitted)) fits.emplace_back(district, fit);
  }
  std::ranges::stable_sort(fits, std::greater{}, [](const auto& one) {
    return std::pair(one.second.is_poor, std::fmax(one.second.miss, 0));
  });
  out.begin({"site_fits", {"name", "miss", "is_poor"}});
  for (const auto& [district, fit] : fits)
    out.row({site_in_words(study.scenario, district, fit.place), fit.miss, fit.is_poor});
  out.begin({"fitted_surveys", {"site", "day", "prevalence", "low", "high", "fitted"}});
  for (std::size_t site = 0; site < fits.size(); ++site) {
    const PointFit own = fit_of(fits[site].first);
    for (std::size_t i = 0; i < own.targets.size(); ++i) {
      const Target& one = own.targets[i];
      if (one.place != fits[site].second.place) continue;
      const Interval share =
          is_set(one.examined) ? wilson(one.prevalence, one.examined) : Interval{};
      out.row({count_cell(site), (one.first_day + one.last_day) / 2.0, one.prevalence, share.low,
               share.high, own.fitted[i]});
    }
  }
}

}  // namespace fadeout
