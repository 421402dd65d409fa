#include "scenario/tables/units.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "scenario/names.hpp"
#include "scenario/parameter.hpp"
#include "scenario/pattern.hpp"
#include "scenario/tables/cells.hpp"
#include "scenario/tables/groupings.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

/// Returns the other words in the name of a column of units, such as "prevalence" in "Prevalence
/// unit", or nothing if the column is not one.
std::optional<std::vector<std::string>> subject_of_units(const std::string& name) {
  std::vector<std::string> words = words_of(name);
  const auto erase = [&](std::initializer_list<std::string_view> any) {
    return std::erase_if(words, [&](const std::string& word) { return has_word(word, any); });
  };
  if (erase({"unit", "units", "unite", "unites", "unidade", "unidad", "metric"}) == 0) return {};
  erase({"of", "de", "measure", "measurement", "mesure", "medida"});
  return words;
}

bool holds_figures(const InputTable& table, std::size_t column) {
  const std::string& name = table.header()[column];
  return looks_like_number(table.cell(0, column)) && !names_a_time(name) && !names_an_age(name);
}

/// Returns the column that gives another's units. One that is only called "Units" describes the
/// column "Value", or the only one with figures.
std::optional<std::size_t> column_of_units(const InputTable& table, std::size_t column) {
  const std::vector<std::string> own = words_of(table.header()[column]);
  bool is_the_value = own.size() == 1 && has_word(own[0], {"value", "valeur", "valor", "estimate"});
  std::size_t figures = 0;
  for (std::size_t other = 0; other < table.header().size(); ++other)
    figures += other != column && holds_figures(table, other) ? 1U : 0U;
  is_the_value = is_the_value || figures == 0;
  for (std::size_t other = 0; other < table.header().size(); ++other) {
    const auto subject = subject_of_units(table.header()[other]);
    if (other == column || !subject || looks_like_number(table.cell(0, other))) continue;
    if (subject->empty() ? is_the_value : !std::ranges::search(own, *subject).empty()) return other;
  }
  return std::nullopt;
}

/// Returns each row's unit. It is stated once, however many places in the table repeat it.
std::vector<Unit> take_units(InputTable& table, std::size_t column, std::size_t label) {
  const Unit named = unit_in(table.header()[label]);
  std::vector<Unit> units(table.rows(), named);
  table.settle_unit(column);
  table.settle_unit(label);
  const std::optional<std::size_t> beside = column_of_units(table, column);
  std::map<std::string_view, Unit> known;
  for (std::size_t row = 0; beside && row < units.size(); ++row) {
    const std::string_view text = table.cell(row, *beside);
    if (!known.contains(text)) known[text] = unit_in(std::string(text));
    if (known[text].is_plain()) continue;
    if (!named.is_plain() && known[text] != named) {
      reject(table.where(row), "column '{}' says '{}', but the name '{}' states another unit",
             table.header()[*beside], text, table.header()[label]);
    }
    units[row] = known[text];
    table.settle_unit(table.use(*beside));
  }
  return units;
}

[[noreturn]] void refuse_unit(const InputTable& table, std::size_t row, std::size_t column,
                              std::string_view expected) {
  reject(table.where(row), "the table states a unit for column '{}' that does not suit {}",
         table.header()[column], expected);
}

}  // namespace

Unit unit_in(const std::string& text) {
  static const Pattern per(".*(^|[^a-z])(per|pour|por)_?(10{1,9})([^0-9].*)?");
  static const Pattern three_zeros("(.*[^0-9])?1?[,. ]?000([^0-9].*)?");
  constexpr std::size_t longest = 200;
  if (text.size() > longest) return {};
  std::string plain = plain_name(text);
  // A comma, a point or a space may mark the thousands.
  for (const char* marked : {",000", ".000", "_000"}) plain = replaced(plain, marked, "000");
  for (const auto& [word, digits] :
       {std::pair{"hundred_thousand", "100000"}, std::pair{"thousand", "1000"},
        std::pair{"million", "1000000"}, std::pair{"mille", "1000"}, std::pair{"cent", "100"}}) {
    plain = replaced(plain, std::string("r_") + word, std::string("r_") + digits);
  }
  if (const std::vector<std::string> parts = per.parts_of(plain); !parts.empty())
    return {.per = parse_number(parts[3]).value()};
  if (text.find('%') != std::string::npos ||
      has_word(text, {"percent", "percentage", "pct", "pourcentage", "percentagem"}))
    return {.per = 100};
  if (text.find("\u2030") != std::string::npos) return {.per = 1000};
  if (has_word(text, {"million", "millions"})) return {.multiple = 1e6};
  const bool is_thousands = has_word(text, {"thousand", "thousands", "milliers", "milhares"}) ||
                            !three_zeros.parts_of(text).empty();
  return {.multiple = is_thousands ? 1e3 : 1};
}

Unit take_unit(InputTable& table, std::size_t column) {
  return take_units(table, column, column)[0];
}

void convert_to_shares(InputTable& table, std::size_t column, std::span<double> values,
                       std::optional<std::size_t> label) {
  const std::vector<Unit> units = take_units(table, column, label.value_or(column));
  if (std::ranges::all_of(units, &Unit::is_plain)) return warn_of_mixed_percentages(table, column);
  const std::string& name = table.header()[column];
  if (!label && unit_in(name).per == 100 && !table.cell(0, column).ends_with('%') &&
      std::ranges::none_of(values, [](double value) { return value > 1; })) {
    table.remarks().doubt(
        name, table.where(),
        "column '{}' is read as percentages, so {} is {}%; if it holds shares, rename it", name,
        table.cell(0, column), table.cell(0, column));
  }
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (units[row].multiple > 1) refuse_unit(table, row, column, "a share");
    if (units[row].per == 1 || !is_set(values[row]) || table.cell(row, column).ends_with('%'))
      continue;
    values[row] = parse_number(fmt::format("{:.15g}", values[row] / units[row].per)).value();
    table.explain(units[row].per == 100 ? "a share is in percent where the table says so"
                                        : "a share is counted per as many as the table says");
  }
}

// A projected population, or one that was summed from a map, nearly always has decimals.
void convert_to_people(InputTable& table, std::size_t column, std::span<double> values) {
  const std::vector<Unit> units = take_units(table, column, column);
  const bool is_plain = std::ranges::all_of(units, &Unit::is_plain);
  if (!is_plain) table.explain("a population is in the thousands or millions that the table says");
  bool is_rounded = false;
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (units[row].per > 1) refuse_unit(table, row, column, "a number of people");
    const double people =
        keys::population.without_rounding_error(values[row] * units[row].multiple);
    values[row] = std::round(people);
    is_rounded = is_rounded || std::abs(values[row] - people) > 0;
  }
  if (!is_rounded) return;
  table.explain("a population is rounded to whole people");
  if (!is_plain || std::ranges::any_of(values, [](double value) { return value >= 1000; })) return;
  const std::string& name = table.header()[column];
  table.remarks().doubt(name, table.where(),
                        "column '{0}' has decimals and no value of 1,000 or more, and is rounded "
                        "to whole people; if it is in thousands, call it '{0} (thousands)'",
                        name);
}

void warn_of_unused_units(const InputTable& table) {
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    const std::string& name = table.header()[column];
    if (table.is_unit_settled(column)) continue;
    if (table.is_used(column) && holds_figures(table, column) && !unit_in(name).is_plain()) {
      table.remarks().doubt(name, table.where(),
                            "the name of column '{}' states a unit, but its values are used as "
                            "they stand; if they need converting, do that in the table",
                            name);
    }
    const auto subject = subject_of_units(name);
    std::string_view previous;
    for (std::size_t row = 0; subject && row < table.rows(); ++row) {
      const std::string_view text = table.cell(row, column);
      if (std::exchange(previous, text) == text || looks_like_number(text) ||
          unit_in(std::string(text)).is_plain())
        continue;
      table.remarks().doubt(name, table.where(row),
                            "column '{}' says '{}', but no value is converted; state the unit in "
                            "the name of the column that it describes, or convert that column",
                            name, text);
      break;
    }
  }
}

}  // namespace fadeout
