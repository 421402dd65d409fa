#include "analysis/posterior_tables.hpp"

#include "analysis/phrases.hpp"
#include "scenario/burden.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

bool is_blank(const Cell& cell) {
  const auto* text = std::get_if<std::string>(&cell);
  return text != nullptr ? text->empty() : !is_set(std::get<double>(cell));
}

/// People are spared the columns that are empty, and those that are `hidden`.
void write_stored(TableWriter& out, const StoredTable& table, TableHead head,
                  std::initializer_list<std::string_view> hidden = {}) {
  for (std::size_t column = 0; const StoredTable::Field& field : table.fields) {
    const bool is_empty = std::ranges::all_of(
        table.rows, [&](const std::vector<Cell>& row) { return is_blank(row[column]); });
    const bool is_shown = !is_empty && std::ranges::count(hidden, field.name) == 0;
    head.columns.emplace_back(field.name, is_shown ? replaced(field.name, "_", " ") : "-");
    ++column;
  }
  out.begin(std::move(head));
  for (const std::vector<Cell>& row : table.rows) out.row(row);
}

/// With districts, a key has its district's name in front, as a place's key has.
void write_estimates_by_key(TableWriter& out, const StoredTable& estimates) {
  out.begin({"estimates",
             {"key",
              {"value", "median"},
              "mean",
              "sd",
              {"low", "95% low"},
              "high",
              {"prior_low", "prior's low"},
              {"prior_high", "high"},
              {"r_hat", "R-hat"},
              {"district", "-"}},
             "",
             Shape::keyed});
  for (std::size_t row = 0; row < estimates.rows.size(); ++row) {
    const std::string& district = estimates.text(row, "district");
    std::vector<Cell> cells(estimates.rows[row].begin() + 1, estimates.rows[row].end());
    if (!district.empty()) cells[0] = district + '.' + estimates.text(row, "key");
    cells.emplace_back(district);
    out.row(cells);
  }
}

/// Districts are fitted apart, so their chances multiply.
std::pair<double, double> evidence_and_freedom(const StoredTable& fits) {
  std::pair both{0.0, 1.0};
  for (std::size_t row = 0; row < fits.rows.size(); ++row) {
    both.first += fits.number(row, "log_evidence");
    both.second *= fits.number(row, "free_now_probability");
  }
  return both;
}

/// A chance that no run had is small, but not known to be 0.
std::string chance_in_words(double chance) {
  return chance < 0.001 ? "under 0.1%" : chance > 0.999 ? "over 99.9%" : percent_in_words(chance);
}

std::string months_in_words(double months) {
  return months == 1 ? "a further month" : fmt::format("{} further months", months);
}

void add_freedom_sentences(const FittedPosterior& fitted, Sentences& words) {
  const StoredTable& fits = fitted.fits;
  const double free = evidence_and_freedom(fits).second;
  if (!is_set(free)) {
    words.meaning.emplace_back(
        has_real_people(fitted.scenario)
            ? "No chance of being free is given, since it would describe only the simulated people."
            : "The deterministic kernel has no chance of being free.");
    return;
  }
  if (fits.rows.size() > 1) {
    double expected = 0;
    for (std::size_t row = 0; row < fits.rows.size(); ++row)
      expected += fits.number(row, "free_now_probability");
    words.lead.push_back(fmt::format(
        "Given the data, about {:.1f} of the {} districts had no infection left at their last "
        "observation. The chance that all were free is {}.",
        expected, fits.rows.size(), chance_in_words(free)));
    return;
  }
  words.lead.push_back(
      fmt::format("Given the data, the chance that no infection was left on {} is {}.",
                  named_day(fitted.scenario, fits.number(0, "day")), chance_in_words(free)));
  const StoredTable& quiet = fitted.quiet_months;
  if (quiet.rows.size() < 2 || free >= 0.95) return;
  std::size_t row = 0;
  while (row + 1 < quiet.rows.size() && quiet.number(row, "free_probability") < 0.95) ++row;
  const double then = quiet.number(row, "free_probability");
  if (then < 0.01) return;
  words.lead.push_back(fmt::format("After {} without a reported case, it would be {}.",
                                   months_in_words(quiet.number(row, "months")),
                                   chance_in_words(then)));
}

std::string observation_in_words(const StoredTable& table, std::size_t row,
                                 const Scenario& scenario) {
  std::string where;
  for (const char* field : {"place", "district"}) {
    if (!table.text(row, field).empty()) where += " in " + table.text(row, field);
  }
  const bool is_survey = table.text(row, "kind") == "survey";
  const auto amount = [&](const char* field) {
    return is_survey ? percent_in_words(table.number(row, field))
                     : amount_in_words(table.number(row, field));
  };
  return fmt::format("that of {}{}: {} {}, where the plan allows {} to {}",
                     named_day(scenario, table.number(row, "day")), where, amount("observed"),
                     is_survey ? "positive" : replaced(table.text(row, "kind"), "all ", ""),
                     amount("low"), amount("high"));
}

}  // namespace

Sentences posterior_in_words(const FittedPosterior& fitted) {
  Sentences words;
  add_freedom_sentences(fitted, words);
  const StoredTable& estimates = fitted.estimates;
  if (fitted.fits.rows.size() > 1) {
    if (words.lead.empty())
      words.lead.push_back(fmt::format("Each of the {} districts has a posterior of its own.",
                                       fitted.fits.rows.size()));
    return words;
  }
  for (std::size_t row = 0; row < estimates.rows.size(); ++row) {
    const auto text = [&](const char* field) {
      return rounded_text(estimates.number(row, field), 3);
    };
    (words.lead.empty() ? words.lead : words.detail)
        .push_back(fmt::format("The data put {} at {} (95% interval {} to {}).",
                               estimates.text(row, "key"), text("value"), text("low"),
                               text("high")));
  }
  if (const StoredTable& drift = fitted.transmission; !drift.rows.empty()) {
    const std::size_t last = drift.rows.size() - 1;
    const auto text = [&](const char* field) { return rounded_text(drift.number(last, field), 2); };
    words.lead.push_back(
        fmt::format("By the last observation, transmission had drifted to {} times its level at "
                    "the start (95% interval {} to {}).",
                    text("value"), text("low"), text("high")));
  }
  return words;
}

void write_posterior_tables(TableWriter& out, const FittedPosterior& fitted, bool for_people) {
  const Sentences words = posterior_in_words(fitted);
  out.say(words.opening());
  write_estimates_by_key(out, fitted.estimates);
  if (!for_people || fitted.fits.rows.size() > 1) {
    write_stored(out, fitted.fits, {"fits", {}, "Each district:"},
                 {"log_evidence_difference", "filters", "days_simulated"});
  }
  if (!for_people) {
    write_stored(out, fitted.observations, {"observations"});
    write_stored(out, fitted.quiet_months, {"quiet_months"});
    write_stored(out, fitted.transmission, {"transmission"});
  }
  const auto [log_evidence, free] = evidence_and_freedom(fitted.fits);
  out.begin(
      {"", {{"log_evidence", "log evidence"}, {"free_now_probability", "-"}}, "", Shape::fields});
  out.row({log_evidence, free});
  if (!for_people) words.write(out);
}

void write_posterior_draws(TableWriter& out, const FittedPosterior& fitted, std::size_t most,
                           Shape shape) {
  const Posterior& posterior = fitted.posterior();
  const bool has_districts = !fitted.scenario.districts.names.empty();
  TableHead head{.name = "draws", .shape = shape};
  if (has_districts) head.columns = {"district", "draw"};
  head.columns.insert(head.columns.end(), posterior.keys.begin(), posterior.keys.end());
  out.begin(std::move(head));
  for (const DistrictPosterior& district : posterior.districts) {
    for (std::size_t draw = 0; draw < std::min(most, posterior.draws()); ++draw) {
      std::vector<Cell> row;
      if (has_districts) row = {district.name, count_cell(draw)};
      for (const std::vector<double>& column : district.values) row.emplace_back(column[draw]);
      out.row(row);
    }
  }
}

void write_posterior_table(TableWriter& out, const FittedPosterior& fitted,
                           const std::string& name) {
  if (name == "answer") return posterior_in_words(fitted).write(out, Shape::alone);
  if (name == "draws")
    return write_posterior_draws(out, fitted, fitted.posterior().draws(), Shape::alone);
  const std::array tables{&fitted.estimates, &fitted.fits, &fitted.observations,
                          &fitted.quiet_months, &fitted.transmission};
  const auto found = std::ranges::find(posterior_table_names, name);
  if (found == posterior_table_names.end()) {
    throw InputError(fmt::format("a posterior has no table '{}'; {}", name,
                                 suggest(name, posterior_table_names)));
  }
  write_stored(out, *tables[static_cast<std::size_t>(found - posterior_table_names.begin())],
               {.name = name, .shape = Shape::alone});
}

void write_report_data(TableWriter& out, const FittedPosterior& fitted, const std::string& path) {
  const Scenario& scenario = fitted.scenario;
  out.begin({"", {"kind", "path", "title", "model", "start_date", "year_days"}, "", Shape::fields});
  const std::optional<StartDate>& start = scenario.start_date;
  out.row({"posterior", path, scenario.title, std::string(scenario.schema->model),
           start ? iso_text(start->date()) : "",
           start && !start->has_leap_days() ? 365 : 365.2425});
  for (const auto& [table, name] : {std::pair(&fitted.estimates, "estimates"),
                                    {&fitted.fits, "fits"},
                                    {&fitted.observations, "observations"},
                                    {&fitted.quiet_months, "quiet_months"},
                                    {&fitted.transmission, "transmission"},
                                    {&fitted.priors, "priors"}})
    write_stored(out, *table, {name});
  // A report draws only the first few districts.
  constexpr std::size_t most_districts = 6;
  const Posterior& posterior = fitted.posterior();
  out.begin({"draws", {"district", "key", "value"}});
  for (const DistrictPosterior& district :
       std::span(posterior.districts).first(std::min(most_districts, posterior.districts.size()))) {
    for (std::size_t key = 0; key < posterior.keys.size(); ++key) {
      for (const double value : district.values[key])
        out.row({district.name, posterior.keys[key], value});
    }
  }
  posterior_in_words(fitted).write(out);
}

void write_tracking(TableWriter& out, const StoredTable& tracked, const Scenario& scenario) {
  std::optional<std::size_t> first;
  std::size_t count = 0;
  for (std::size_t row = 0; row < tracked.rows.size(); ++row) {
    if (tracked.text(row, "verdict") == "as expected") continue;
    ++count;
    if (!first || tracked.number(row, "day") < tracked.number(*first, "day")) first = row;
  }
  const std::string text =
      first ? fmt::format(
                  "The first observation that is off course is {}. In all, {} of the {} {} "
                  "off course.",
                  observation_in_words(tracked, *first, scenario), count, tracked.rows.size(),
                  count == 1 ? "is" : "are")
            : "Every observation is as the plan expected.";
  out.say(text);
  write_stored(out, tracked, {"observations"}, {"first_day"});
  out.begin({"", {{"first_day_off_course", "-"}, {"answer", "-"}}, "", Shape::fields});
  out.row({first ? tracked.number(*first, "day") : unset, text});
}

}  // namespace fadeout
