// Reads the table of draws that [uncertainty] names.
#include <algorithm>
#include <cmath>
#include <set>

#include "scenario/key_columns.hpp"
#include "scenario/names.hpp"
#include "scenario/readers.hpp"
#include "scenario/tables/cells.hpp"
#include "scenario/tables/groupings.hpp"
#include "scenario/tables/summary_rows.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

/// Returns the value of a setting from a comment of CmdStan's, such as "#  thin = 1 (Default)".
std::optional<std::string> stan_setting(const Csv::Row& comment, std::string_view name) {
  const std::string text = replaced(replaced(comment.comment, " ", ""), "(Default)", "");
  const std::string start = fmt::format("#{}=", name);
  return text.starts_with(start) ? std::optional(text.substr(start.size())) : std::nullopt;
}

/// Leaves out the rows of a CmdStan file, or of several in a row, that are not draws from the
/// posterior: the saved warm-up, and the mean with which a variational fit starts.
void leave_out_stan_rows(InputTable& table) {
  std::vector<bool> is_warm_up(table.rows());
  std::vector<bool> is_mean(table.rows());
  double iterations = 0;
  double thinning = 1;
  bool is_saved = false;
  bool is_variational = false;
  std::size_t first = 0;
  const auto end_rows_at = [&](std::size_t line, bool ends_adaptation) {
    std::size_t end = first;
    while (end < table.rows() && table.where(end).line < line) ++end;
    if (end == first) return;
    // With adaptation off no comment ends the warm-up, so its length comes from the settings.
    const double saved = is_saved ? std::ceil(iterations / thinning) : 0;
    for (std::size_t row = first; row < end; ++row) {
      is_warm_up[row] = ends_adaptation || static_cast<double>(row - first) < saved;
    }
    is_mean[first] = is_variational;
    is_saved = is_variational = false;
    first = end;
  };
  for (const Csv::Row& comment : table.comments()) {
    end_rows_at(comment.line, comment.comment.find("Adaptation terminated") != std::string::npos);
    const auto number = [&](std::string_view name, double otherwise) {
      return parse_number(stan_setting(comment, name).value_or("")).value_or(otherwise);
    };
    iterations = number("warmup", number("num_warmup", iterations));
    thinning = number("thin", thinning);
    if (const auto flag = stan_setting(comment, "save_warmup"))
      is_saved = flag == "1" || flag == "true";
    is_variational = is_variational || stan_setting(comment, "method") == "variational";
  }
  end_rows_at(std::numeric_limits<std::size_t>::max(), false);
  const bool has_mean = std::ranges::count(is_mean, true) > 0;
  table.leave_out(has_mean ? is_mean : is_warm_up, has_mean ? "with the mean" : "of warm-up");
}

/// Returns whether a column numbers the draws, or holds what a sampler or `fadeout fit` adds to
/// them.
bool is_bookkeeping(const std::string& name) {
  const Names words = words_of(name);
  const Names usual{"draw", "draws", "sample", "chain", "iteration", "iter",    "index",
                    "id",   "row",   "x",      "lp",    "deviance",  "unnamed", "lprior"};
  return name.ends_with("__") || name.starts_with("fit.") || name.starts_with("log_lik") ||
         std::ranges::all_of(words, [&](const std::string& word) { return contains(usual, word); });
}

/// Warns of the unused columns that may mark warm-up, and takes them off the list.
void warn_of_warm_up(const InputTable& table, std::vector<std::size_t>& unused) {
  Remarks& remarks = table.remarks();
  std::erase_if(unused, [&](std::size_t column) {
    const std::string& name = table.header()[column];
    if (!has_word(name, {"warmup", "burnin", "tune", "tuning"})) return false;
    remarks.doubt(
        name, table.where(),
        "column '{}' may mark warm-up, but every row is used; choose the rows after it, as in {}",
        name, remarks.how_to_choose(name, table.cell(table.rows() - 1, column)));
    return true;
  });
}

/// Warns of rows that are used as draws, but whose labels suggest that they are none: the
/// statistics of a summary, or a row with a text or nothing where the others are numbered.
void warn_of_odd_labels(const InputTable& table, const std::vector<std::size_t>& key_columns) {
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    if (std::ranges::count(key_columns, column) > 0 || names_a_note(table.header()[column]))
      continue;
    std::vector<std::size_t> odd;
    std::set<std::string_view> statistics;
    for (std::size_t row = 0; row < table.rows(); ++row) {
      const std::string_view label = table.cell(row, column);
      if (!looks_like_number(label)) odd.push_back(row);
      if (is_summary_label(label)) statistics.insert(label);
    }
    const bool stands_out = column == 0 && !odd.empty() && 2 * odd.size() < table.rows();
    if (!stands_out && statistics.size() < 2) continue;
    const std::string label(table.cell(odd[0], column));
    table.remarks().doubt(label.empty() ? "totals" : label, table.where(odd[0]),
                          "row '{}' is used as a draw, but looks like a summary; give the draws "
                          "themselves, one on each row",
                          label);
  }
}

}  // namespace

void read_draws(const std::filesystem::path& path, const TableChoices& choices,
                Scenario& scenario) {
  Names roles = key_names(scenario);
  for (const Alias& alias : scenario.schema->aliases) roles.emplace_back(alias.name);
  InputTable table(path, roles, choices, scenario.remarks);
  for (const auto& [name, key] : scenario.schema->aliases) {
    const std::optional<std::size_t> column = table.find(std::string(name));
    if (!column) continue;
    if (table.find(std::string(key)))
      reject(table.where(), "two columns give {}, since '{}' is another name for it; keep one", key,
             name);
    table.name_column({std::string(key), table.header()[*column], table.where()}, roles);
  }
  leave_out_stan_rows(table);
  leave_out_summary_rows(table, {});
  std::vector<std::size_t> columns;
  for (auto& [column, key] : read_key_columns(table, scenario)) {
    if (scenario.names_product(key.slot))
      reject(table.where(), "column '{}': {}", table.header()[column], only_named);
    scenario.uncertainty.keys.push_back({key.slot, Family::choice, {}, std::move(key.values)});
    columns.push_back(column);
  }
  warn_of_odd_labels(table, columns);
  std::vector<std::size_t> unused = table.unused_columns();
  warn_of_warm_up(table, unused);
  warn_of_unused_columns(
      table, unused, scenario, "every row counts as one draw of the keys alone",
      [&](std::size_t column) { return is_bookkeeping(table.header()[column]); });
  table.report();
}

}  // namespace fadeout
