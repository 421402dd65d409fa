// Reads the ages of a survey's rows, from numbers or from labels such as "5-9".
#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "scenario/names.hpp"
#include "scenario/tables/age_labels.hpp"
#include "scenario/tables/groupings.hpp"
#include "scenario/tables/observation_readers.hpp"
#include "scenario/tables/summary_rows.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;
using Ages = std::vector<std::optional<AgeGroup>>;

constexpr double oldest = 120;

ColumnSpec age_column(std::string_view key, Names aliases = {}, double greatest = 200) {
  return {{key, "", "", Kind::real, 0, greatest}, std::move(aliases)};
}

const ColumnSpec single = age_column("model_age", {"age"});
const ColumnSpec from = age_column("age_from", {"age_lo"});
const ColumnSpec to = age_column("age_to");
const ColumnSpec last_age = age_column("age_hi", {}, 199);  // in completed years

// Tables use these names both for the last age in a group and for the first beyond it.
const ColumnSpec lower = age_column("age_min", {"min_age", "lower_age", "age_lower", "age_start"});
const ColumnSpec upper = age_column("age_max", {"max_age", "upper_age", "age_upper", "age_end"});
const ColumnSpec in_years = age_column("age_years");
const ColumnSpec in_months = age_column("age_months", {}, 2400);
const Names label_names{"age_group", "agegroup", "age_band", "age_bin", "age_class", "age_range"};

class AgeReader {
 public:
  AgeReader(InputTable& table, bool are_people) : table_(table), are_people_(are_people) {}

  /// Reads the columns whose meaning is fixed. They are an error for a model without ages.
  void read_numbers() {
    const std::optional<std::size_t> column = table_.find(single.names());
    if (column && !holds_labels(*column)) read_single(single, 1);
    const std::vector<double> starts = from.read_optional(table_);
    const std::vector<double> ends = to.read_optional(table_);
    const std::vector<double> lasts = last_age.read_optional(table_);
    for (std::size_t row = 0; row < bands_.size(); ++row) {
      if (is_set(bands_[row].from)) continue;
      bands_[row] = {starts[row], is_set(ends[row]) ? ends[row] : lasts[row] + 1};
    }
    has_start_ |= from.is_in(table_);
    has_end_ |= to.is_in(table_) || last_age.is_in(table_);
    warn_of_gaps(starts, ends);
  }

  /// Reads whatever the columns with a fixed meaning have left open.
  void read_others() {
    if (!has_start_ && !has_end_ && !lower.is_in(table_) && !upper.is_in(table_)) {
      read_labels();
      if (!has_start_ && in_years.is_in(table_)) read_single(in_years, 1);
      if (!has_start_ && in_months.is_in(table_)) read_single(in_months, 1.0 / 12);
      return;
    }
    if (!has_start_ && lower.is_in(table_)) {
      has_start_ = true;
      for (std::size_t row = 0; const double age : lower.read_optional(table_))
        bands_[row++].from = age;
    }
    if (!has_end_ && upper.is_in(table_)) {
      has_end_ = true;
      for (std::size_t row = 0; const double age : upper.read_optional(table_)) {
        bands_[row] = {bands_[row].from, age, 1};
        ++row;
      }
    }
  }

  Ages groups() {
    const auto is_in_doubt = [](const WrittenAges& band) {
      return band.step > 0 && is_set(band.to);
    };
    const bool completed = end_in_completed_ages(bands_);
    if (std::ranges::any_of(bands_, is_in_doubt)) {
      table_.explain(completed ? "an age group includes its upper age"
                               : "an age group ends before its upper age");
    }
    Ages ages(bands_.size());
    for (std::size_t row = 0; row < ages.size(); ++row) {
      const WrittenAges& band = bands_[row];
      if (!is_set(band.from) && !is_set(band.to)) continue;
      const double end =
          completed && band.step > 0 ? std::round(12 * (band.to + band.step)) / 12 : band.to;
      ages[row] = {is_set(band.from) ? band.from : 0, is_set(end) ? end : oldest};
      if (ages[row]->from < ages[row]->to || is_cohort_[row]) continue;
      reject(table_.where(row), "age_to must be above age_from");
    }
    return ages;
  }

  [[nodiscard]] bool has_both_ends() const { return has_start_ && has_end_; }

 private:
  [[nodiscard]] bool holds_labels(std::size_t column) const {
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      const std::string_view cell = table_.cell(row, column);
      if (!is_missing(cell) && cell.find_first_not_of("0123456789.,") != std::string::npos &&
          !parse_number(cell)) {
        return true;
      }
    }
    return false;
  }

  void read_single(const ColumnSpec& column, double unit) {
    has_start_ = has_end_ = true;
    const std::vector<double> values = column.read_optional(table_);
    for (std::size_t row = 0; row < values.size(); ++row) {
      const double age = are_people_ ? std::floor(values[row] * unit + 1e-9) : values[row] * unit;
      bands_[row] = {age, are_people_ ? age + 1 : age};
      is_cohort_[row] = is_set(age);
    }
  }

  void read_labels() {
    std::optional<std::size_t> column = table_.find(label_names);
    if (!column) column = table_.find(single.names());
    if (!column) return;
    const std::string& name = table_.header()[*column];
    std::map<std::string_view, std::optional<WrittenAges>> known;
    std::vector<WrittenAges> bands;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      const std::string_view label = table_.cell(row, *column);
      auto [entry, is_new] = known.try_emplace(label);
      if (is_new) entry->second = written_ages(label, has_word(name, {"months"}) ? 1.0 / 12 : 1);
      if (entry->second) {
        bands.push_back(*entry->second);
      } else if (table_.is_named(column) || plain_name(name) == "age_group" ||
                 plain_name(name) == "age") {
        reject(table_.where(row),
               "column '{}' holds '{}'; expected ages such as 5-9, <5 or 15+, or numbers in the "
               "columns age_from and age_to",
               name, label);
      } else {
        return;
      }
    }
    table_.use(*column);
    bands_ = std::move(bands);
    has_start_ = has_end_ = true;
  }

  void warn_of_gaps(std::span<const double> starts, std::span<const double> ends) const {
    std::set<double> firsts;
    std::ranges::copy_if(starts, std::inserter(firsts, firsts.end()), is_set);
    const auto adjoins = [&](double gap) {
      return std::ranges::any_of(
          ends, [&](double end) { return is_set(end) && firsts.contains(end + gap); });
    };
    if (adjoins(0) || !adjoins(1) || single.is_in(table_)) return;
    const std::string& name = table_.header()[table_.find(to.names()).value()];
    table_.remarks().doubt(name, table_.where(),
                           "column '{}' is read as the first age beyond a group, which leaves a "
                           "year between the groups; if it is the last age within one, give {}",
                           name, table_.remarks().how_to_name("age_hi", name));
  }

  InputTable& table_;
  bool are_people_;
  std::vector<WrittenAges> bands_ = std::vector<WrittenAges>(table_.rows());
  std::vector<bool> is_cohort_ = std::vector<bool>(table_.rows());
  bool has_start_ = false;
  bool has_end_ = false;
};

/// Returns whether every cell of a column is a label such as 5-9, and they are not all the same.
bool holds_bands(const InputTable& table, std::size_t column) {
  std::set<std::string_view> labels;
  for (std::size_t row = 0; row < table.rows() && labels.size() <= 100; ++row)
    labels.insert(table.cell(row, column));
  return labels.size() > 1 && std::ranges::all_of(labels, [](std::string_view label) {
           if (label.find(',') < 3 && label[0] != '[' && label[0] != '(') return false;
           const std::optional<WrittenAges> band = written_ages(label, 1);
           return band && band->from < oldest && !(band->to > oldest) && !(band->to < band->from);
         });
}

/// Returns whether a column called "upper", or the like, holds whole numbers that could be ages.
bool holds_upper_ages(const InputTable& table, std::size_t column) {
  if (words_of(table.header()[column]).size() != 1 ||
      !has_word(table.header()[column], {"upper", "hi", "to", "max"}))
    return false;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double age = parse_number(table.cell(row, column)).value_or(unset);
    if (Parameter{"", "", "", Kind::whole, 2, oldest}.objection(age)) return false;
  }
  return true;
}

/// Says how to have a column used as an age, going by its name and its cells.
std::string how_to_use(const InputTable& table, std::size_t column) {
  const std::string& name = table.header()[column];
  const bool is_lower = has_word(name, {"min", "minage", "lower", "lo", "low", "from", "start"});
  const bool is_upper = has_word(name, {"max", "maxage", "upper", "hi", "high", "to", "end"});
  const bool is_in_months = has_word(name, {"month", "months", "mo", "mois"});
  const Remarks& remarks = table.remarks();
  if (holds_bands(table, column)) return "give " + remarks.how_to_name("age_group", name);
  if (!looks_like_number(table.cell(0, column)) ||
      has_word(name, {"days", "weeks", "group", "code", "cat"}) ||
      (is_in_months && (is_lower || is_upper))) {
    return "give the ages in years, in the columns age_from and age_to";
  }
  if (is_lower || is_upper) return "name both ends in `columns`, for age_min and age_max";
  return "give " + remarks.how_to_name(is_in_months ? "age_months" : "age", name);
}

}  // namespace

std::vector<std::string> age_names() {
  return expected_names(
      std::array{&single, &from, &to, &last_age, &lower, &upper, &in_years, &in_months},
      label_names);
}

Ages read_ages(InputTable& table, bool model_has_ages, bool are_people) {
  AgeReader reader(table, are_people);
  if (model_has_ages || !are_people) reader.read_numbers();
  if (model_has_ages) reader.read_others();
  Ages ages = reader.groups();
  for (const std::size_t column : table.unused_columns()) {
    const std::string& name = table.header()[column];
    if (names_an_age(name) && has_word(name, {"unit", "units"}) && model_has_ages) {
      table.remarks().doubt(
          name, table.where(),
          "column '{}' is not used, so every age is taken as years; convert any others", name);
    }
    if (reader.has_both_ends()) continue;
    const bool holds_ages = model_has_ages && !names_a_time(name) &&
                            (holds_bands(table, column) || holds_upper_ages(table, column));
    if (!names_an_age(name) && !holds_ages) continue;
    if (model_has_ages) {
      table.remarks().doubt(name, table.where(),
                            "column '{}' looks like an age, but is not used; to use it, {}", name,
                            how_to_use(table, column));
    } else {
      table.remarks().doubt(name, table.where(),
                            "column '{}' is not used, because age makes no difference in this "
                            "model; model = \"garki\" has ages",
                            name);
    }
  }
  return ages;
}

}  // namespace fadeout
