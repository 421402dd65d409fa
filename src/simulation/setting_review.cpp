#include "simulation/setting_review.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "scenario/ages_in_months.hpp"
#include "simulation/inputs.hpp"
#include "simulation/keys.hpp"
#include "simulation/rounds.hpp"

namespace fadeout {
namespace {

/// Even under full spraying, mosquitoes survive a day at least this often.
constexpr double least_controlled_survival = 1.0 / 3;

class Reviewer {
 public:
  Reviewer(const Scenario& scenario, Values values, Remarks& remarks)
      : scenario_(scenario), values_(values), remarks_(remarks) {}

  void review() {
    const double survival = review_survivals();
    for (const Intervention& one : scenario_.interventions) {
      const Inputs in(scenario_, one, values_);
      if (in.has(keys::survival_cut)) review_cut(one, in, survival);
      if (in.has(keys::end) && !in.has(keys::trigger_cases)) review_end(one, in);
      if (in[keys::unit_cost] > 0) review_last_round(one, in);
      review_ages(one, keys::min_age, keys::max_age);
      if (one.type == "vaccine" && in[keys::at_age] >= 5 && in[keys::at_age] <= 24)
        doubt_age(one, keys::at_age);
      if (in.has(keys::import_rate) && scenario_.calibrates()) review_imports(one, in);
      if (in[keys::cure] == 0 && in[keys::protection_days] > 0 &&
          !scenario_.is_varied(one.slot(keys::cure).value())) {
        doubt(
            one.slot(keys::cure).value(),
            "means that no treatment works, so none protects either; cure is the share that works");
      }
    }
    review_ages(scenario_.calibration, keys::target_min_age, keys::target_max_age);
    if (scenario_.start_date) review_years();
  }

 private:
  /// Warns of a key. The message starts with the key and its value.
  template <class... Args>
  void doubt(std::size_t slot, fmt::format_string<Args...> format, Args&&... args) {
    const Slot& own = scenario_.slots[slot];
    remarks_.doubt(own.key, own.where, "{} = {:.10g} {}", own.key, values_[slot],
                   fmt::format(format, std::forward<Args>(args)...));
  }

  void review_ages(const Section& section, const Parameter& youngest, const Parameter& oldest) {
    // A table of rounds is judged by its highest ages.
    const auto age_of = [&](const Parameter& key) {
      const double given = section.given(values_, key);
      const std::optional<std::size_t> slot = section.slot(key);
      return !is_set(given) && slot && section.columns.contains(*slot)
                 ? scenario_.slots[*slot].highest_in_table
                 : given;
    };
    const double from = is_set(age_of(youngest)) ? age_of(youngest) : 0;
    const double to = age_of(oldest);
    if (!seems_in_months(from, to)) return;
    const double beyond = 12 * std::round(to / 12);
    const Slot& last = scenario_.slots[section.slot(oldest).value()];
    remarks_.doubt(last.key, last.where,
                   "{0}.min_age and {1} are in years, so this is {2} to {3} years; for {2} to {3} "
                   "months write min_age = {4:.4g} and max_age = {5:.4g}",
                   section.name, last.key, number_text(from), number_text(to), from / 12,
                   beyond / 12);
  }

  void doubt_age(const Section& section, const Parameter& key) {
    const double age = section.given(values_, key);
    doubt(section.slot(key).value(), "is in years; for {:.4g} months write {:.4g}", age, age / 12);
  }

  /// Returns the highest daily survival that the scenario gives anywhere, or 0.
  double review_survivals() {
    double highest = 0;
    const auto review = [&](const std::string& key, const Where& where, double survival) {
      highest = std::max(highest, survival);
      if (survival == 0 || survival >= least_natural_survival) return;
      remarks_.doubt(key, where, "{}", low_survival_text(key, survival));
    };
    for (std::size_t slot = 0; slot < values_.size(); ++slot) {
      const Slot& own = scenario_.slots[slot];
      if (own.parameter != &keys::mosquito_survival || !is_set(values_[slot])) continue;
      review(own.key, own.where, values_[slot]);
    }
    for (const Series& series : scenario_.series) {
      const Slot& target = scenario_.slots[series.target];
      if (target.parameter != &keys::mosquito_survival || !scenario_.applies(series)) continue;
      review(target.key, series.where,
             std::ranges::max(series.curve_in(values_).values) * series.get(values_, keys::scale));
    }
    return highest;
  }

  void review_cut(const Intervention& one, const Inputs& in, double survival) {
    const std::span<const double> listed = in.by_round(keys::control_coverage);
    const double coverage = listed.empty() ? in[keys::control_coverage] : std::ranges::max(listed);
    const double cut = in[keys::survival_cut];
    const double left = survival * (1 - coverage * cut);
    if (survival < least_natural_survival || left >= least_controlled_survival) return;
    doubt(one.slot(keys::survival_cut).value(),
          "is the share that is taken away, so daily survival falls from {:.4g} to {:.4g}, lower "
          "than in any field population; to leave {:.4g}% of it, write {:.10g}",
          survival, left, 100 * cut, 1 - cut);
  }

  /// Yearly rounds in a run of whole years end with one that has no time to act.
  void review_last_round(const Intervention& one, const Inputs& in) {
    if (one.lists_days() || in.has(keys::rounds) || in.has(keys::end) || in[keys::every] < 30 ||
        in[keys::duration] > 1 || is_continuous(in, one))
      return;
    const auto held = active_spans(scenario_, one, values_);
    if (held.size() < 2 || held.back().first < scenario_.days) return;
    remarks_.doubt(one.name + ".rounds", one.where,
                   "the last round of '{}' is on the last day, {}, so it is paid for and averts no "
                   "case; to leave it out, set rounds = {}",
                   one.name, scenario_.days, held.size() - 1);
  }

  /// Warns of importation that would by itself add a tenth to a prevalence that was matched without
  /// it.
  void review_imports(const Intervention& one, const Inputs& in) {
    constexpr double usual_days_of_infection = 200;
    const Inputs target = in.of(scenario_.calibration);
    const double days = std::fmin(in[keys::end], scenario_.days) - in[keys::start];
    const double imported = in[keys::import_rate] * std::min(days, usual_days_of_infection) /
                            in.of(scenario_.top)[keys::population];
    if (target.has(keys::target_day) || scenario_.calibration.table.exists() ||
        in[keys::start] > 0 || !(imported > 0.1 * target[keys::target_prevalence]))
      return;
    doubt(one.slot(keys::import_rate).value(),
          "will raise prevalence well above calibrate.prevalence, which is that of the equilibrium "
          "without importation; "
          "to match a prevalence with it, start the scenario some years earlier and give "
          "calibrate.on");
  }

  void review_end(const Intervention& one, const Inputs& in) {
    const std::size_t slot = one.slot(keys::end).value();
    const int end = in.whole(keys::end);
    std::vector<double> endless(values_.begin(), values_.end());
    endless[slot] = unset;
    const auto planned = active_spans(scenario_, one, endless);
    const auto held = active_spans(scenario_, one, values_);
    const bool is_counted = in.has(keys::rounds) || one.lists_days();
    if (is_counted && held.size() < planned.size()) {
      return doubt(slot, "cancels {} of the {} rounds in `{}`; keep one of the two keys",
                   planned.size() - held.size(), planned.size(), one.on.empty() ? "rounds" : "on");
    }
    if (held.empty() || is_continuous(in, one) || in[keys::follow_up_days] > 0) return;

    const auto [first, last] = held.back();
    if (one.type == "vector_control") {
      const int every = held.size() > 1 ? first - held[held.size() - 2].first : 0;
      const double left = std::exp2(-(end + 1 - first) / in[keys::half_life]);
      if (end >= scenario_.days) return;
      // The days of full effect that are lost must be more than a month's.
      if ((left > 0.25 && left * in[keys::half_life] > 30) || end < last || end == first ||
          (!in.has(keys::half_life) && 2 * (end - first) < every)) {
        doubt(slot,
              "stops the effect of the round of day {} after {} day{}; to let it last, give "
              "`rounds` or `on` instead of `end`",
              first, end + 1 - first, end == first ? "" : "s");
      }
    } else if (2 * (last - end) > last - first) {
      doubt(slot,
            "does not stop the round of day {}, which runs on to day {}; shorten `duration`, or "
            "give `rounds` or `on` instead of `end`",
            first, last);
    } else if (!one.lists_days() && !in.has(keys::every) && end > last) {
      doubt(slot,
            "does nothing: without `every` there is one round, on day {}; to go on until "
            "`end`, add `every`",
            first);
    } else if (in.has(keys::rounds) && first + in[keys::every] <= std::min(end, scenario_.days)) {
      doubt(slot, "does nothing, because `rounds` ends them on day {}; keep one of the two keys",
            first);
    }
  }

  /// Warns of a year of seasons, or the period of a series, that is nearly a calendar year.
  void review_years() {
    const auto review = [&](const std::string& subject, const Where& where, std::string_view what,
                            double length) {
      constexpr double calendar_year = 365.2425;
      const double drift = std::floor(scenario_.days / length) * (calendar_year - length);
      if (length == days_per_year || std::abs(length - days_per_year) > 30 || std::abs(drift) < 1)
        return;
      remarks_.doubt(
          subject, where,
          "{} {} days, so the pattern drifts against the dates, and by the last day comes "
          "{:.0f} days {}; with 365 days it follows the calendar",
          what, number_text(length), std::abs(drift), drift > 0 ? "earlier" : "later");
    };
    double year = 0;
    for (const Season& season : scenario_.seasons) year += season.get(values_, keys::season_days);
    if (year > 0) review("seasons", scenario_.seasons[0].where, "the seasons sum to", year);
    for (const Series& series : scenario_.series) {
      if (series.curve.period == 0 || series.curve.is_yearly() || !scenario_.applies(series))
        continue;
      review(series.name + ".period", series.where, "the series has a period of",
             series.curve.period);
    }
  }

  const Scenario& scenario_;
  Values values_;
  Remarks& remarks_;
};

}  // namespace

std::string low_survival_text(const std::string& key, double survival) {
  return fmt::format(
      "{} is the chance of surviving a day, and {:.4g} is lower than in any field population; if "
      "{:.4g}% die each day, write {:.10g}",
      key, survival, 100 * survival, 1 - survival);
}

void review_start(const Scenario& scenario, Values values, Remarks& remarks) {
  const double share = scenario.initial.get(values, keys::prevalence);
  const double people = scenario.top.get(values, keys::population);
  if (scenario.kernel == Kernel::deterministic || !scenario.places.empty() || !(share > 0) ||
      std::round(share * people) > 0)
    return;
  const Slot& slot = scenario.slots[scenario.initial.slot(keys::prevalence).value()];
  remarks.doubt(
      slot.key, slot.where,
      "initial.prevalence = {:.4g} of a population of {} rounds to no case, so those runs "
      "have faded out on day 0; one case is {:.4g}",
      share, number_text(people), 1 / people);
}

void review_setting(const Scenario& scenario, Values values, Remarks& remarks) {
  Reviewer(scenario, values, remarks).review();
}

}  // namespace fadeout
