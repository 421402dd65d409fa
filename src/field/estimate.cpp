#include "field/estimate.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "field/formulas.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

constexpr double wide_disagreement = 3;
constexpr std::size_t species_role = measured::count;

std::pair<std::string, std::string> split_assignment(const std::string& text, const char* option) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos) reject({option}, "'{}': expected NAME=VALUE", text);
  return {std::string(trimmed(text.substr(0, equals))),
          std::string(trimmed(text.substr(equals + 1)))};
}

/// The measurements, and then "species".
Names role_names() {
  Names names;
  for (const ColumnSpec& measure : measured::columns) names.emplace_back(measure.parameter.key);
  names.emplace_back("species");
  return names;
}

std::size_t role_named(const std::string& name, const char* option, std::size_t roles) {
  Names names = role_names();
  names.resize(roles);
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    reject({option}, "unknown measurement '{}'; {}", name, suggest(name, names));
  return static_cast<std::size_t>(found - names.begin());
}

/// For each role, the names that its column may have.
std::vector<Names> column_names(const EstimateRequest& request) {
  std::vector<Names> names;
  names.reserve(measured::columns.size() + 1);
  for (const ColumnSpec& measure : measured::columns) names.push_back(measure.names());
  names.push_back({"species"});
  for (const std::string& text : request.renamings) {
    const auto [role, column] = split_assignment(text, "--column");
    names[role_named(role, "--column", species_role + 1)] = {column};
  }
  return names;
}

Csv read_table(const EstimateRequest& request) {
  // An error quotes the first few.
  Names expected{"parous", "man_biting_rate", "sporozoite_rate"};
  for (const Names& names : column_names(request)) {
    std::ranges::copy_if(names, std::back_inserter(expected), [&](const std::string& name) {
      return std::ranges::count(expected, name) == 0;
    });
  }
  expected.insert(expected.end(), time_columns().begin(), time_columns().end());
  Csv table = Csv::read(request.table, expected);
  for (const std::string& text : request.renamings) {
    static_cast<void>(table.require(split_assignment(text, "--column").second));
  }
  return table;
}

double middle_of(int month) {
  return std::floor(common_year_position(make_date(1970, month, 15).value_or(Date{}))) + 1;
}

class Estimator {
 public:
  explicit Estimator(const EstimateRequest& request)
      : request_(request), table_(read_table(request)) {
    for (const Names& names : column_names(request)) columns_.push_back(table_.find(names));
    read_measurements();
    apply_constants();
    choose_labels();
  }

  FieldTable run() && {
    out_.figure_names.assign(implied::names.begin(), implied::names.end());
    for (std::size_t row = 0; row < table_.rows(); ++row) add_row(row);
    if (request_.sum_species) {
      sum_rows();
    } else if (columns_[species_role]) {
      add_totals();
    }
    note_missing_partners();
    drop_empty_figures();
    return std::move(out_);
  }

 private:
  void read_measurements() {
    rows_.resize(table_.rows());
    for (std::size_t role = 0; role < measured::count; ++role) {
      const std::optional<std::size_t> column = columns_[role];
      const std::vector<double> values =
          column ? optional_numbers(table_, *column, measured::columns[role].parameter.is_whole())
                 : std::vector(rows_.size(), unset);
      for (std::size_t row = 0; row < rows_.size(); ++row) rows_[row][role] = values[row];
    }
  }

  [[nodiscard]] std::string species_of(std::size_t row) const {
    const std::optional<std::size_t> column = columns_[species_role];
    return column ? std::string(table_.cell(row, *column)) : "";
  }

  /// A cell goes before a species' constant, and that before a common one.
  void apply_constants() {
    for (const bool by_species : {true, false}) {
      for (const std::string& text : request_.constants) {
        const auto [key, value] = split_assignment(text, "--set");
        const std::size_t dot = key.rfind('.');
        if ((dot != std::string::npos) != by_species) continue;
        const std::size_t role = role_named(key.substr(dot + 1), "--set", measured::count);
        const double number = parse_number(value).value_or(unset);
        if (const auto why = measured::columns[role].parameter.objection(number)) {
          reject({"--set"}, "{} = {}: {}", key, value, *why);
        }
        bool met = false;
        for (std::size_t row = 0; row < rows_.size(); ++row) {
          if (by_species && plain_name(species_of(row)) != plain_name(key.substr(0, dot))) continue;
          met = true;
          if (!is_set(rows_[row][role])) rows_[row][role] = number;
        }
        if (!met) reject({"--set"}, "no row is of the species '{}'", key.substr(0, dot));
      }
    }
  }

  void choose_labels() {
    const Names roles = role_names();
    for (std::size_t column = 0; column < table_.header().size(); ++column) {
      const std::string& name = table_.header()[column];
      const auto role =
          static_cast<std::size_t>(std::ranges::find(columns_, column) - columns_.begin());
      if (name.empty() || role < species_role || (role == species_role && request_.sum_species))
        continue;
      if (std::ranges::count(implied::names, plain_name(name)) > 0) {
        out_.notes.push_back(fmt::format("Column '{}' is not read: it is worked out here.", name));
        continue;
      }
      if (const std::string hint = suggest(plain_name(name), roles);
          role > species_role && hint.ends_with('?') &&
          std::ranges::count(time_columns(), plain_name(name)) == 0) {
        out_.notes.push_back(fmt::format("Column '{}' is kept as a label; {}", name, hint));
      }
      labels_.push_back(column);
      out_.label_names.push_back(name);
    }
  }

  void add_row(std::size_t row) {
    FieldTable::Row& own = out_.rows.emplace_back();
    for (const std::size_t column : labels_) own.labels.emplace_back(table_.cell(row, column));
    own.figures.assign(implied::count, unset);
    try {
      std::ranges::copy(implications(rows_[row], table_.where(row)), own.figures.begin());
    } catch (const InputError& error) {
      out_.impossible.emplace_back(error.what());
    }
    std::vector<double> rates;
    std::ranges::copy_if(std::span(own.figures).subspan(implied::from_inoculation, 3),
                         std::back_inserter(rates), is_set);
    if (rates.size() < 2 || std::ranges::max(rates) <= wide_disagreement * std::ranges::min(rates))
      return;
    out_.notes.push_back(
        fmt::format("warning: {}: the estimates of the reproduction rate disagree widely, from "
                    "{:.4g} to {:.4g}; do "
                    "not rest a forecast on one of them",
                    table_.where(row).text(), std::ranges::min(rates), std::ranges::max(rates)));
  }

  /// The rows that differ in species alone, in the order of the table.
  [[nodiscard]] std::vector<std::vector<std::size_t>> groups() const {
    std::map<Names, std::size_t> positions;
    std::vector<std::vector<std::size_t>> all;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      Names key;
      for (const std::size_t column : labels_) {
        if (column != columns_[species_role]) key.push_back(plain_name(table_.cell(row, column)));
      }
      const auto [entry, fresh] = positions.emplace(key, all.size());
      if (fresh) all.emplace_back();
      all[entry->second].push_back(row);
    }
    return all;
  }

  /// NaN if a species is there twice, since the rows are then not one place and time.
  double total_capacity(const std::vector<std::size_t>& group) {
    double total = 0;
    std::set<std::string> seen;
    for (const std::size_t row : group) {
      total += out_.rows[row].figures[implied::vectorial_capacity];
      if (seen.insert(plain_name(species_of(row))).second) continue;
      if (!request_.sum_species) return unset;
      reject(table_.where(row),
             "this row has the labels and the species of line {}; keep one of the two",
             table_.where(group[0]).line);
    }
    return total;
  }

  void add_totals() {
    out_.figure_names.emplace_back("total_vectorial_capacity");
    for (const std::vector<std::size_t>& group : groups()) {
      const double total = total_capacity(group);
      for (const std::size_t row : group) out_.rows[row].figures.push_back(total);
    }
  }

  void sum_rows() {
    std::vector<FieldTable::Row> sums;
    std::vector<std::size_t> first_rows;
    for (const std::vector<std::size_t>& group : groups()) {
      sums.push_back({out_.rows[group[0]].labels, {total_capacity(group)}});
      first_rows.push_back(group[0]);
    }
    out_.rows = std::move(sums);
    out_.figure_names = {implied::names[implied::vectorial_capacity]};
    const std::optional<std::size_t> month = table_.find("month");
    if (month && !table_.find(time_columns()) && !table_.find("year"))
      place_in_year(*month, first_rows);
  }

  /// Gives monthly rows the day that [[series]] needs, and sees to the months without a row.
  void place_in_year(std::size_t column, const std::vector<std::size_t>& first_rows) {
    const auto label =
        static_cast<std::size_t>(std::ranges::find(labels_, column) - labels_.begin());
    std::map<Names, std::set<int>> months;
    out_.figure_names.insert(out_.figure_names.begin(), "day_of_year");
    for (std::size_t i = 0; i < first_rows.size(); ++i) {
      FieldTable::Row& row = out_.rows[i];
      const double month =
          parse_number(row.labels[label]).value_or(month_named(row.labels[label]).value_or(0));
      if (Parameter{"month", "", "", Kind::whole, 1, 12}.objection(month)) {
        reject(table_.where(first_rows[i]), "month '{}'; expected 1 to 12, or a name",
               row.labels[label]);
      }
      row.figures.insert(row.figures.begin(), middle_of(static_cast<int>(month)));
      Names place = row.labels;
      place[label].clear();
      months[place].insert(static_cast<int>(month));
    }
    for (const auto& [place, present] : months) {
      Names missing;
      for (int month = 1; month <= 12; ++month) {
        if (present.contains(month)) continue;
        missing.push_back(std::to_string(month));
        if (!request_.zero_missing_months) continue;
        out_.rows.push_back({place, {middle_of(month), 0}});
        out_.rows.back().labels[label] = missing.back();
      }
      if (missing.empty() || request_.zero_missing_months) continue;
      std::string name;
      for (const std::string& part : place) name += part.empty() ? "" : part + ": ";
      out_.notes.push_back(
          fmt::format("warning: {}months {} are missing, and a series would draw a line across "
                      "them; if there were "
                      "no mosquitoes, add --zero-missing-months",
                      name, listed(missing, "and")));
    }
  }

  /// A measurement that yields nothing for want of another.
  void note_missing_partners() {
    const auto has = [&](std::size_t role) {
      return std::ranges::any_of(rows_, [&](const Measurements& row) { return is_set(row[role]); });
    };
    using Pair = std::pair<std::size_t, std::size_t>;
    for (const auto& [given, wanted] : {Pair{measured::parous, measured::gonotrophic_days},
                                        Pair{measured::converted, measured::days},
                                        Pair{measured::human_blood_index, measured::feeding_days},
                                        Pair{measured::man_biting_rate, measured::extrinsic_days},
                                        Pair{measured::sporozoite_rate, measured::extrinsic_days},
                                        Pair{measured::gametocyte_rate, measured::recovery_rate}}) {
      if (!has(given) || has(wanted)) continue;
      out_.notes.push_back(fmt::format(
          "Nothing follows from {0} without {1}; add that column, or --set {1}=VALUE.",
          measured::columns[given].parameter.key, measured::columns[wanted].parameter.key));
    }
  }

  void drop_empty_figures() {
    for (auto i = std::ssize(out_.figure_names); i-- > 0;) {
      const auto has_it = [&](const FieldTable::Row& row) {
        return is_set(row.figures.begin()[i]);
      };
      if (std::ranges::any_of(out_.rows, has_it)) continue;
      out_.figure_names.erase(out_.figure_names.begin() + i);
      for (FieldTable::Row& row : out_.rows) row.figures.erase(row.figures.begin() + i);
    }
    if (!out_.impossible.empty() ||
        (!out_.figure_names.empty() && out_.figure_names.back() != "day_of_year")) {
      return;
    }
    reject(table_.where(),
           "nothing follows from the columns {}; `fadeout estimate --help` says what each figure "
           "needs, "
           "and how to name columns and constants",
           listed(table_.header(), "and"));
  }

  const EstimateRequest& request_;
  Csv table_;
  std::vector<std::optional<std::size_t>> columns_;  // by role
  std::vector<std::size_t> labels_;
  std::vector<Measurements> rows_;
  FieldTable out_;
};

}  // namespace

FieldTable estimate(const EstimateRequest& request) { return Estimator(request).run(); }

}  // namespace fadeout
