#include "field/estimate.hpp"

#include <algorithm>

#include "field/species_totals.hpp"

namespace fadeout {
namespace {

constexpr double wide_disagreement = 3;

void add_row(const MeasurementTable& table, FieldTable& out, std::size_t row) {
  FieldTable::Row& own = out.rows.emplace_back();
  for (const std::size_t column : table.labels())
    own.labels.emplace_back(table.csv().cell(row, column));
  own.figures.assign(implied::count, unset);
  try {
    std::ranges::copy(implications(table.rows()[row], table.csv().where(row)), own.figures.begin());
  } catch (const InputError& error) {
    out.impossible.emplace_back(error.what());
  }
  std::vector<double> rates;
  std::ranges::copy_if(std::span(own.figures).subspan(implied::from_inoculation, 3),
                       std::back_inserter(rates), is_set);
  if (rates.size() < 2 || std::ranges::max(rates) <= wide_disagreement * std::ranges::min(rates))
    return;
  out.notes.push_back(
      fmt::format("warning: {}: the estimates of the reproduction rate disagree widely, from "
                  "{:.4g} to {:.4g}; do "
                  "not rest a forecast on one of them",
                  table.csv().where(row).text(), std::ranges::min(rates), std::ranges::max(rates)));
}

/// Adds a note for each measurement that yields nothing because another one is missing.
void note_missing_partners(const MeasurementTable& table, FieldTable& out) {
  const auto has = [&](std::size_t role) {
    return std::ranges::any_of(table.rows(),
                               [&](const Measurements& row) { return is_set(row[role]); });
  };
  using Pair = std::pair<std::size_t, std::size_t>;
  for (const auto& [given, wanted] : {Pair{measured::parous, measured::gonotrophic_days},
                                      Pair{measured::converted, measured::days},
                                      Pair{measured::human_blood_index, measured::feeding_days},
                                      Pair{measured::man_biting_rate, measured::extrinsic_days},
                                      Pair{measured::sporozoite_rate, measured::extrinsic_days},
                                      Pair{measured::gametocyte_rate, measured::recovery_rate}}) {
    if (!has(given) || has(wanted)) continue;
    out.notes.push_back(fmt::format(
        "Nothing follows from {0} without {1}; add that column, or --set {1}=VALUE.",
        measured::columns[given].parameter.key, measured::columns[wanted].parameter.key));
  }
}

void drop_empty_figures(const MeasurementTable& table, FieldTable& out) {
  for (auto i = std::ssize(out.figure_names); i-- > 0;) {
    const auto has_it = [&](const FieldTable::Row& row) { return is_set(row.figures.begin()[i]); };
    if (std::ranges::any_of(out.rows, has_it)) continue;
    out.figure_names.erase(out.figure_names.begin() + i);
    for (FieldTable::Row& row : out.rows) row.figures.erase(row.figures.begin() + i);
  }
  if (!out.impossible.empty() ||
      (!out.figure_names.empty() && out.figure_names.back() != "day_of_year")) {
    return;
  }
  reject(table.csv().where(),
         "nothing follows from the columns {}; `fadeout estimate --help` says what each figure "
         "needs, "
         "and how to name columns and constants",
         listed(table.csv().header(), "and"));
}

}  // namespace

FieldTable estimate(const EstimateRequest& request, Remarks& remarks) {
  const MeasurementTable table(request, remarks);
  FieldTable out{.figure_names = {implied::names.begin(), implied::names.end()},
                 .notes = table.notes()};
  for (const std::size_t column : table.labels())
    out.label_names.push_back(table.csv().header()[column]);
  for (std::size_t row = 0; row < table.rows().size(); ++row) add_row(table, out, row);
  if (request.sum_species) {
    sum_rows(table, out, request.zero_missing_months);
  } else if (table.species_column()) {
    add_totals(table, out);
  }
  note_missing_partners(table, out);
  drop_empty_figures(table, out);
  return out;
}

}  // namespace fadeout
