#include "scenario/tables/field_data.hpp"

#include <cmath>

#include "scenario/limits.hpp"
#include "scenario/names.hpp"
#include "scenario/tables/row_times.hpp"

namespace fadeout {
namespace {

class FieldDataReader {
 public:
  explicit FieldDataReader(Scenario& scenario)
      : scenario_(scenario), all_(std::max<std::size_t>(scenario.districts.names.size(), 1)) {
    for (const std::string& name : scenario.districts.names)
      districts_.emplace(plain_name(name), districts_.size());
  }

  void read(ObservationSource source) {
    source.has_series = true;
    only_site_.reset();
    const Observations table = read_observations(source, scenario_, scenario_.remarks);
    if (table.are_conversions()) {
      reject({source.path.string()},
             "infant conversions can be fitted only with method = \"likelihood\"");
    }
    for (const std::string& note : table.notes)
      scenario_.remarks.tables_read.push_back(source.path.string() + ": " + note);
    if (!std::ranges::all_of(table.surveys, is_set, &Survey::examined)) {
      scenario_.remarks.tables_read.push_back(
          fmt::format("{}: a survey without `examined` counts as {} people, in whole positives",
                      source.path.string(), nominal_examined));
    }
    for (const Survey& one : table.surveys) {
      const double examined = is_set(one.examined) ? std::round(one.examined) : nominal_examined;
      add({.after = one.day,
           .day = one.day,
           .examined = examined,
           .found = std::round(examined * one.prevalence),
           .where = one.where},
          {.site = one.site, .ages = one.age});
    }
    for (const CountSeries& series : table.series) {
      for (std::size_t i = 0; const CaseCount& count : series.counts) {
        add({.after = count.after,
             .day = count.last,
             .classes = series.classes,
             .found = count.cases,
             .where = series.rows[i++]},
            series);
      }
    }
  }

  std::vector<std::vector<Observation>> finish() && {
    std::vector<std::string> without;
    for (std::size_t district = 0; std::vector<Observation> & own : all_) {
      std::ranges::stable_sort(own, {}, &Observation::day);
      refuse_double_counts(own);
      if (own.empty() && !districts_.empty())
        without.push_back('\'' + scenario_.districts.names[district] + '\'');
      ++district;
    }
    if (!without.empty()) {
      reject({scenario_.source},
             "no observation is of {}; add rows with that `site`, or leave it out of [points]",
             listed(without));
    }
    return std::move(all_);
  }

 private:
  void add(Observation one, const CountSeries& of) {
    if (one.day > scenario_.days) {
      reject(one.where, "this is of {}, after the scenario's last day, {}; raise `days`",
             TimeFrame{scenario_.start_date}.day_text(one.day), scenario_.days);
    }
    if (of.ages) take_ages(*of.ages, one);
    const std::optional<std::size_t> district = district_of(of.site, one);
    if (!district) return;
    const std::string& place = districts_.empty() && of.place.empty() ? of.site : of.place;
    if (!scenario_.places.empty() && !place.empty()) {
      one.place = place_number(place, one.where);
    } else if (districts_.empty() || !place.empty()) {
      expect_one_site(place, one);
    }
    all_[*district].push_back(std::move(one));
  }

  void take_ages(AgeGroup ages, Observation& one) const {
    if (ages.from == 0 && ages.to >= 100) return;
    const std::string_view subject = "a row for some ages";
    require(scenario_, Capability::age_groups, one.where, subject);
    if (ages.from == ages.to) require(scenario_, Capability::single_ages, one.where, subject);
    if (!one.is_survey())
      require(scenario_, Capability::surveillance, one.where, "a count for some ages");
    one.ages = ages;
  }

  /// It returns nothing for a district that `where` has left out of [points].
  [[nodiscard]] std::optional<std::size_t> district_of(const std::string& site,
                                                       const Observation& one) const {
    if (districts_.empty() || (site.empty() && districts_.size() == 1)) return 0;
    if (site.empty()) {
      reject(one.where, "each district is fitted to rows of its own; name them in a column `site`");
    }
    if (const auto found = districts_.find(plain_name(site)); found != districts_.end())
      return found->second;
    const auto is_meant = [&](const std::string& name) { return is_misspelling(site, name); };
    if (scenario_.districts.are_chosen && std::ranges::none_of(scenario_.districts.names, is_meant))
      return std::nullopt;
    reject(one.where, "'{}' is no district of [points]; {}", site,
           suggest(site, scenario_.districts.names));
  }

  [[nodiscard]] std::int32_t place_number(const std::string& name, const Where& where) const {
    if (const auto place = scenario_.place_named(name)) return static_cast<std::int32_t>(*place);
    std::vector<std::string> names(scenario_.places.size());
    std::ranges::transform(scenario_.places, names.begin(), &Place::name);
    reject(where, "'{}' is no place of the scenario; {}", name, suggest(name, names));
  }

  /// Deals with a label that the scenario has no districts or places for.
  void expect_one_site(const std::string& label, const Observation& one) {
    if (!scenario_.sites().empty() && !label.empty() &&
        plain_name(label) != plain_name(scenario_.site)) {
      reject(one.where,
             "this row is of '{}', and the runs follow the series of '{}'; choose its rows with "
             "`where`, or make each site a district under [points]",
             label, scenario_.site);
    }
    if (!only_site_) only_site_ = label;
    if (plain_name(label) == plain_name(*only_site_)) return;
    constexpr std::string_view advice =
        "choose one with `where`, or give the scenario districts or places of those names";
    if (!one.is_survey())
      reject(one.where, "the counts are of several sites, such as '{}' and '{}'; {}", *only_site_,
             label, advice);
    scenario_.remarks.doubt(
        "site", one.where,
        "the surveys are from several sites, such as '{}' and '{}', which are pooled as one; {}",
        *only_site_, label, advice);
  }

  static bool share_cases(const Observation& a, const Observation& b) {
    return (a.place == b.place || std::min(a.place, b.place) == Observation::everywhere) &&
           a.classes.overlaps(b.classes) &&
           (!a.has_ages() || !b.has_ages() || (a.ages.to > b.ages.from && b.ages.to > a.ages.from));
  }

  /// A case that is in two counts would weigh twice.
  static void refuse_double_counts(std::span<const Observation> sorted) {
    for (std::size_t i = 0; i < sorted.size(); ++i) {
      const Observation& one = sorted[i];
      if (one.is_survey()) continue;
      for (std::size_t later = i; later > 0 && sorted[later - 1].day > one.after; --later) {
        const std::size_t j = later - 1;
        if (sorted[j].is_survey() || !share_cases(one, sorted[j])) continue;
        reject(one.where,
               "this count has some of the same cases as that of {}; give either a total or its "
               "parts, and choose rows with `where`",
               sorted[j].where.text());
      }
    }
  }

  Scenario& scenario_;
  std::map<std::string, std::size_t> districts_;  // by plain name
  std::vector<std::vector<Observation>> all_;
  std::optional<std::string> only_site_;  // of the table that is being read
};

}  // namespace

std::vector<std::vector<Observation>> read_field_data(std::span<const ObservationSource> sources,
                                                      Scenario& scenario) {
  FieldDataReader reader(scenario);
  for (const ObservationSource& source : sources) reader.read(source);
  return std::move(reader).finish();
}

}  // namespace fadeout
