#include "analysis/places.hpp"

#include <algorithm>
#include <memory>

#include "analysis/table_builder.hpp"
#include "results/catalogue.hpp"
#include "scenario/places.hpp"

namespace fadeout {
namespace {

/// Returns each place's mean over the samples, of a data set by point, sample and place.
std::vector<double> means_at(const StoredStudy& study, const std::string& name, std::size_t point) {
  const std::size_t places = study.scenario.places.size();
  std::vector<double> means(places);
  const std::vector<double> all =
      study.file.numbers(name, point * study.samples * places, study.samples * places);
  for (std::size_t i = 0; i < all.size(); ++i)
    means[i % places] += all[i] / static_cast<double>(study.samples);
  return means;
}

/// Returns a column of values by place, which calls of_point(point) once for each point.
template <class OfPoint>
auto by_place(const OfPoint& of_point) {
  return [of_point, point = ~std::uint64_t{0},
          values = std::vector<double>{}](const RowIndex& at) mutable {
    if (std::exchange(point, at.point) != at.point) values = of_point(at.point);
    return values[at.outer];
  };
}

void add_names(TableBuilder& table, const StoredStudy& study) {
  if (study.scenario.places.empty()) {
    reject({study.file.path()},
           "this file has no places: its scenario has no [[place]] or [places]");
  }
  table.add("place", [&](const RowIndex& at) { return study.scenario.places[at.outer].name; });
}

}  // namespace

std::vector<double> residents_at(const StoredStudy& study, std::size_t point) {
  std::vector<double> values = study.scenario.values;
  study.layout.apply(point, values);
  for (const UncertainKey& uncertain : study.scenario.uncertainty.keys) {
    const Slot& key = study.scenario.slots[uncertain.slot];
    if (key.parameter == &keys::population)
      values[uncertain.slot] = mean_of(study.file.numbers(key.key)).mean();
  }
  return place_populations(study.scenario, values);
}

void write_places(TableWriter& out, const StoredStudy& study, const TableOptions& options) {
  const std::vector<Place>& places = study.scenario.places;
  const Index index = [&](const RowIndex& at) { return at.point * places.size() + at.outer; };
  const auto unless_for_people = [&](const std::string& name) {
    return Column(name, options.for_people ? "-" : "");
  };
  TableBuilder table(study, options);
  add_names(table, study);
  table.add({"residents", options.for_people ? "-" : ""},
            by_place([&](std::size_t point) { return residents_at(study, point); }));
  if (std::ranges::any_of(places, is_set, &Place::latitude)) {
    table.add(unless_for_people("latitude"),
              [&](const RowIndex& at) { return places[at.outer].latitude; });
    table.add(unless_for_people("longitude"),
              [&](const RowIndex& at) { return places[at.outer].longitude; });
  }
  const std::size_t days = study.file.length("day");
  table.read({"final_prevalence", "final prevalence"}, name_by_place(quantities::prevalence),
             [=](const RowIndex& at) { return index(at) * days + days - 1; });
  for (const auto& [outcome, member] : study.outputs.by_place) {
    const std::string name(outcome->name);
    const std::string data_set = name_by_place(*outcome);
    if (outcome->scale != Scale::probability) {
      const bool is_class = name.ends_with("_cases") && outcome != &quantities::new_cases;
      table.read(is_class ? Column(name, name.substr(0, name.find('_'))) : unless_for_people(name),
                 data_set, index);
    } else if (study.is_stochastic() || !options.for_people) {
      table.read({name, std::string(outcome->name_by_run)}, data_set, index);
      for (const char* end : {"_low", "_high"})
        table.read(unless_for_people(name + end), data_set + end, index);
    }
  }
  if (study.scenario.calibrates()) {
    const auto means_of = [&](const char* name) {
      return by_place([&study, name](std::size_t point) { return means_at(study, name, point); });
    };
    table.add(unless_for_people("calibrated_factor"), means_of("transmission_factor_by_place"));
    table.add({"own_reproduction_rate", "own R0"}, means_of("reproduction_rate_by_place"));
    table.add({"is_sink", "sink"}, [rate = means_of("reproduction_rate_by_place")](
                                       const RowIndex& at) mutable { return rate(at) < 1; });
  }
  std::size_t rows_left = options.for_people ? max_listed_places : study.points * places.size();
  table.write(out, "places", options.for_people ? "Each place, with its mean cases in a run:" : "",
              [&](std::uint64_t, const auto& emit) {
                for (std::size_t place = 0; place < places.size() && rows_left > 0;
                     ++place, --rows_left)
                  emit(place);
              });
}

void write_place_series(TableWriter& out, const StoredStudy& study, const TableOptions& options) {
  TableBuilder table(study, options);
  add_names(table, study);
  const std::vector<double> days = output_days(study);
  const std::size_t places = study.scenario.places.size();
  table.add_days(days, &RowIndex::inner);
  table.read("prevalence", name_by_place(quantities::prevalence), [&](const RowIndex& at) {
    return (at.point * places + at.outer) * days.size() + at.inner;
  });
  table.write(out, "place_series", "", [&](std::uint64_t, const auto& emit) {
    for (std::size_t place = 0; place < places; ++place) {
      for (std::size_t snapshot = 0; snapshot < days.size(); ++snapshot) emit(place, snapshot);
    }
  });
}

std::string sinks_text(std::span<const Place> places, std::span<const double> reproduction_rates) {
  constexpr std::size_t max_named = 8;
  std::vector<std::string> names;
  for (std::size_t place = 0; place < places.size(); ++place) {
    if (reproduction_rates[place] < 1) names.push_back(places[place].name);
  }
  const std::size_t count = names.size();
  if (count == 0) return "No place is a sink: each has a reproduction rate of 1 or more by itself.";
  if (count > max_named) {
    names.resize(max_named - 1);
    names.push_back(fmt::format("{} more", count - names.size()));
  }
  return fmt::format(
      "{} {}: without movement {} reproduction rate is below 1, so only importation can keep {} "
      "infected.",
      listed(names, "and"), count == 1 ? "is a sink" : "are sinks", count == 1 ? "its" : "their",
      count == 1 ? "it" : "them");
}

std::vector<std::string> advice_on_places(const StoredStudy& study) {
  const std::vector<Place>& places = study.scenario.places;
  if (places.empty() || !study.scenario.calibrates()) return {};
  const std::string text = sinks_text(places, means_at(study, "reproduction_rate_by_place", 0));
  const std::string point = study.layout.label(0);
  return {text + (point.empty() ? "" : fmt::format(" That is at {}.", point)) +
          (study.samples > 1 ? " The rates are means over the samples." : "")};
}

}  // namespace fadeout
