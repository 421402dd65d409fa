#include "scenario/tables/summary_rows.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "scenario/names.hpp"
#include "scenario/tables/groupings.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

/// A label such as "all" is vague, because it can also describe a row that stands alone.
enum class Label : std::uint8_t { ordinary, vague, summary };

Label label_of(std::string_view cell) {
  static const std::set<std::string_view> statistics{
      "sum",     "mean",  "average", "avg",        "median", "sd",      "std",     "stdev",
      "se",      "var",   "min",     "max",        "count",  "somme",   "moyenne", "minimum",
      "maximum", "summe", "gesamt",  "mittelwert", "suma",   "promedio"};
  static const std::set<std::string_view> wholes{"all",    "both", "overall", "combined",
                                                 "pooled", "tous", "ensemble"};
  if (cell.empty() || cell.size() > 40 || looks_like_number(cell)) return Label::ordinary;
  const Names words = words_of(cell);
  if (words.empty() || words.size() > 3) return Label::ordinary;
  if (has_word(cell, {"total", "totals", "subtotal", "totaux"}) ||
      (words.size() == 1 && statistics.contains(words[0]))) {
    return Label::summary;
  }
  return wholes.contains(words[0]) || words.back() == "all" ? Label::vague : Label::ordinary;
}

/// Returns each row's label in `column`, or `ordinary` if there are no other rows for it to sum up.
std::vector<Label> summaries_by(const InputTable& table, std::size_t column,
                                std::span<const std::size_t> time_columns) {
  std::vector<Label> labels;
  labels.reserve(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row)
    labels.push_back(label_of(table.cell(row, column)));
  const auto ordinary = static_cast<std::size_t>(std::ranges::count(labels, Label::ordinary));
  if (ordinary == 0 || ordinary == table.rows()) return std::vector(table.rows(), Label::ordinary);

  // Among statistics, as in pandas' describe(), "25%" is the label of a quantile.
  const bool has_statistics = std::ranges::count(labels, Label::summary) > 0;
  const auto key_of = [&](std::size_t row, Label label) {
    Names key{label == Label::vague ? "vague" : ""};
    for (std::size_t other = 0; other < table.header().size(); ++other) {
      const std::string_view cell = table.cell(row, other);
      const bool is_time = std::ranges::count(time_columns, other) > 0;
      if (other != column && (is_time || (label == Label::vague && !looks_like_number(cell)))) {
        key.push_back(plain_name(cell));
      }
    }
    return key;
  };
  std::map<Names, std::size_t> parts;
  std::map<Names, std::size_t> vague;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (has_statistics && table.cell(row, column).ends_with('%')) labels[row] = Label::summary;
    if (labels[row] == Label::vague) ++vague[key_of(row, Label::vague)];
    if (labels[row] != Label::ordinary) continue;
    ++parts[key_of(row, Label::summary)];
    ++parts[key_of(row, Label::vague)];
  }
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto is_blank = [&](std::size_t time) {
      return time == column || table.cell(row, time).empty();
    };
    if (labels[row] == Label::ordinary) continue;
    if (std::ranges::any_of(time_columns, is_blank)) {
      labels[row] = Label::summary;
      continue;
    }
    const Names key = key_of(row, labels[row]);
    if (parts[key] < 2 || vague[key] > 1) labels[row] = Label::ordinary;
  }
  return labels;
}

}  // namespace

bool is_summary_label(std::string_view label) { return label_of(label) != Label::ordinary; }

void leave_out_summary_rows(InputTable& table, std::span<const std::size_t> time_columns) {
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    if (names_a_note(table.header()[column])) continue;
    const std::vector<Label> labels = summaries_by(table, column, time_columns);
    std::vector<bool> is_summary(table.rows());
    for (std::size_t row = 0; row < table.rows(); ++row) {
      if (labels[row] == Label::ordinary) continue;
      const std::string label(table.cell(row, column));
      is_summary[row] = labels[row] == Label::summary;
      if (!is_summary[row]) {
        table.remarks().doubt(
            label, table.where(row),
            "row '{}' is used beside the others; if it sums them up, remove it or call it Total",
            label);
        continue;
      }
      table.remarks().doubt(label, table.where(row),
                            "row '{}' is left out, as a summary of other rows; to use it, give it "
                            "another label",
                            label);
    }
    table.leave_out(is_summary, "of totals or means");
  }
}

}  // namespace fadeout
