#include "results/posterior_file.hpp"

#include "results/catalogue.hpp"
#include "results/stored_study.hpp"

namespace fadeout {
namespace {

constexpr StoredTable::Field district_field{"district", "its name, or nothing without districts",
                                            true};

constexpr std::array posterior_tables{
    &FittedPosterior::estimates,    &FittedPosterior::fits,         &FittedPosterior::observations,
    &FittedPosterior::quiet_months, &FittedPosterior::transmission, &FittedPosterior::priors};

/// ArviZ and R's posterior package expect these dimensions, in this order.
void write_chains(ResultSink& sink, const FittedPosterior& fitted) {
  const Posterior& posterior = fitted.posterior();
  constexpr std::size_t chains = 2;
  sink.add_index("chain", "one of two independent samplers", chains);
  sink.add_index("draw", "a draw of that sampler", posterior.draws() / chains);
  std::vector<std::string> dimensions{"chain", "draw"};
  if (const std::vector<std::string>& names = fitted.scenario.districts.names; !names.empty())
    sink.add_dimension({dimensions.emplace_back("district"), {}, "a row of [points]"}, names);
  for (std::size_t key = 0; key < posterior.keys.size(); ++key) {
    std::vector<double> values;
    for (std::size_t chain = 0; chain < chains; ++chain) {
      for (std::size_t draw = chain; draw < posterior.draws(); draw += chains) {
        for (const DistrictPosterior& own : posterior.districts)
          values.push_back(own.values[key][draw]);
      }
    }
    sink.write(sink.add_variable({posterior.keys[key], dimensions, "a draw from the posterior",
                                  Element::real, "", true}),
               0, values);
  }
}

}  // namespace

const Cell& StoredTable::at(std::size_t row, std::string_view field) const {
  const auto found = std::ranges::find(fields, field, &Field::name);
  return rows[row].at(static_cast<std::size_t>(found - fields.begin()));
}

void StoredTable::write(ResultSink& sink) const {
  if (rows.empty()) return;
  sink.add_index(dimension_, "a row of this table", rows.size());
  for (std::size_t column = 0; column < fields.size(); ++column) {
    const VariableSpec spec{
        dimension_ + '_' + fields[column].name, {dimension_}, fields[column].meaning};
    const auto cells = [&]<class T>(std::vector<T> values) {
      for (const std::vector<Cell>& row : rows) values.push_back(std::get<T>(row[column]));
      return values;
    };
    if (fields[column].is_text) {
      sink.add_texts(spec, cells(std::vector<std::string>()));
    } else {
      sink.write(sink.add_variable(spec), 0, cells(std::vector<double>()));
    }
  }
}

void StoredTable::read(const ResultSource& file) {
  rows.assign(file.length(dimension_), {});
  for (const Field& field : rows.empty() ? std::span<const Field>() : fields) {
    const std::string name = dimension_ + '_' + field.name;
    const auto add = [&](const auto& values) {
      if (values.size() != rows.size())
        reject({file.path()}, "the file is damaged: {} has the wrong length", name);
      for (std::size_t row = 0; row < rows.size(); ++row) rows[row].emplace_back(values[row]);
    };
    field.is_text ? add(file.texts(name)) : add(file.numbers(name));
  }
}

std::vector<StoredTable::Field> with_observation_fields(std::vector<StoredTable::Field> more) {
  more.insert(more.begin(), {district_field,
                             {"place", "its name, or nothing for all places", true},
                             {"kind", "survey, or the class of the cases that were counted", true},
                             {"age_from", "in years"},
                             {"age_to", "in years"},
                             {"first_day", "of a count"},
                             {"day", "of a survey, or the last of a count"},
                             {"date", "of that day, if the scenario has dates", true},
                             {"examined", "people in a survey"},
                             {"observed", "the prevalence or the cases"}});
  return more;
}

FittedPosterior::FittedPosterior(Scenario own)
    : scenario(std::move(own)),
      estimates("estimate", {district_field,
                             {"key", "the fitted key", true},
                             {"value", "the posterior's median"},
                             {"mean", "its mean"},
                             {"sd", "its standard deviation"},
                             {"low", "its 2.5% quantile"},
                             {"high", "its 97.5% quantile"},
                             {"prior_low", "the prior's 2.5% quantile"},
                             {"prior_high", "the prior's 97.5% quantile"},
                             {"r_hat", "it is near 1 if the two samplers agree"}}),
      fits("fit", {district_field,
                   {"day", "of the last observation"},
                   {"free_now_probability", "chance that no infection was left on that day"},
                   {"log_evidence", "log of the chance of the data, over the prior"},
                   {"log_evidence_difference", "between the two samplers"},
                   {"particles", "runs in a filter"},
                   {"variance", "of a filter's log likelihood, at the posterior's centre"},
                   {"acceptance", "share of the last stage's proposals that were accepted"},
                   {"filters", "those that were run"},
                   {"days_simulated", "in all their runs, without any burn-in"}}),
      observations("observation", with_observation_fields(
                                      {{"expected", "the mean prediction, from the days before"},
                                       {"low", "the 2.5% quantile of what would be observed"},
                                       {"high", "its 97.5% quantile"},
                                       {"effective_share", "of a filter's runs that explain it"}})),
      quiet_months("quiet", {district_field,
                             {"months", "further spans of 30 days without a reported case"},
                             {"day", "the last of them"},
                             {"free_probability", "chance that no infection is left by then"},
                             {"probability", "chance of so long a time without a reported case"}}),
      transmission("transmission", {district_field,
                                    {"day", "the first of 30 days"},
                                    {"value", "median of the factor by which it has drifted"},
                                    {"low", "its 2.5% quantile"},
                                    {"high", "its 97.5% quantile"}}),
      priors("prior", {{"key", "the fitted key", true},
                       {"value", "one of the prior's evenly spaced quantiles"}}) {}

bool is_posterior(const ResultSource& file) { return file.has("fit_log_evidence"); }

void write_posterior(ResultSink& sink, const FittedPosterior& fitted) {
  write_chains(sink, fitted);
  for (const auto table : posterior_tables) (fitted.*table).write(sink);
  std::string notes;
  for (const std::string& note : fitted.notes) notes += note + '\n';
  if (!notes.empty()) sink.set_attribute("notes", notes);
}

FittedPosterior read_posterior(const ResultSource& file) {
  if (!is_posterior(file))
    reject({file.path()}, "this is no posterior; give the file that `fadeout fit` wrote");
  FittedPosterior fitted(scenario_in(file));
  for (const auto table : posterior_tables) (fitted.*table).read(file);
  if (!fitted.scenario.uncertainty.posterior ||
      fitted.fits.rows.size() != fitted.posterior().districts.size() ||
      fitted.estimates.rows.size() != fitted.fits.rows.size() * fitted.posterior().keys.size())
    reject({file.path()}, "the file is damaged: its tables do not fit its scenario");
  fitted.notes = stored_lines(file, "notes");
  return fitted;
}

}  // namespace fadeout
