#include "analysis/allocation/rules.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "scenario/key_columns.hpp"
#include "scenario/names.hpp"
#include "scenario/tables/column_spec.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

const std::vector<std::string> forbid_names{"forbid", "forbidden"};
const ColumnSpec weight_spec{{"weight", "", "", Kind::real, 0, 1e9}};

class RulesReader {
 public:
  RulesReader(const StoredStudy& study, InputTable& table)
      : study_(study), table_(table), rules_(study) {
    for (const std::string& name : study.scenario.districts.names)
      districts_.emplace(plain_name(name), districts_.size());
    for (const Strategy& one : study.scenario.strategies) strategies_.push_back(one.name);
  }

  Rules read() && {
    const std::size_t names = table_.require(name_columns);
    const auto forbid = table_.take(forbid_names);
    const auto only = table_.take(std::array{std::string("only")});
    const std::vector<double> weights = weight_spec.read_optional(table_);
    if (!forbid && !only && !weight_spec.is_in(table_)) {
      reject(table_.where(),
             "expected a column `forbid` or `only` with names of strategies, or a column `weight`");
    }
    for (const std::size_t column : table_.unused_columns()) {
      if (has_word(table_.header()[column], {"note", "notes", "comment", "reason"})) continue;
      reject(table_.where(), "the column '{}' is no rule; expected forbid, only, weight or note",
             table_.header()[column]);
    }
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      if (table_.spills(row)) {
        reject(table_.where(row),
               "the row has more cells than the header; write several strategies in one cell, in "
               "quotes and with ; between them");
      }
      for (const std::size_t district : districts_in(row, names)) {
        if (forbid) forbid_listed(row, *forbid, district, true);
        if (only) forbid_listed(row, *only, district, false);
        if (is_set(weights[row])) weigh(row, district, weights[row]);
      }
    }
    table_.report();
    return std::move(rules_);
  }

 private:
  /// A row for "all" is for every district, unless one has that name.
  [[nodiscard]] std::vector<std::size_t> districts_in(std::size_t row, std::size_t column) const {
    const std::string_view name = table_.cell(row, column);
    if (const auto own = districts_.find(plain_name(name)); own != districts_.end())
      return {own->second};
    if (plain_name(name) != "all") {
      reject(table_.where(row),
             "the study has no district '{}', and a rule for every district has the name all; {}",
             name, suggest(name, study_.scenario.districts.names));
    }
    std::vector<std::size_t> all(study_.layout.rows());
    std::iota(all.begin(), all.end(), 0);
    return all;
  }

  [[nodiscard]] std::optional<std::size_t> strategy_named(std::string_view name) const {
    auto found = std::ranges::find(strategies_, trimmed(name));
    if (found == strategies_.end())
      found = std::ranges::find(strategies_, plain_name(name), plain_name);
    if (found == strategies_.end()) return std::nullopt;
    return found - strategies_.begin();
  }

  /// Forbids the strategies that a cell lists with ; between them, or else all others.
  void forbid_listed(std::size_t row, std::size_t column, std::size_t district,
                     bool forbids_listed) {
    std::string_view rest = table_.cell(row, column);
    if (!strategy_named(rest) && is_missing(rest)) return;
    std::vector<bool> is_listed(strategies_.size());
    while (!trimmed(rest).empty()) {
      const std::string_view name = strategy_named(rest) ? rest : rest.substr(0, rest.find(';'));
      const std::optional<std::size_t> strategy = strategy_named(name);
      if (!strategy)
        reject(table_.where(row), "the study has no strategy '{}'; {}", trimmed(name),
               suggest(trimmed(name), strategies_));
      is_listed[*strategy] = true;
      rest.remove_prefix(std::min(name.size() + 1, rest.size()));
    }
    bool has_any = false;
    for (std::size_t strategy = 0; strategy < strategies_.size(); ++strategy) {
      const std::size_t point = district * strategies_.size() + strategy;
      if (is_listed[strategy] == forbids_listed) rules_.is_forbidden[point] = true;
      has_any = has_any || !rules_.is_forbidden[point];
    }
    if (!has_any)
      reject(table_.where(row), "the rules leave {} no strategy", district_in_words(district));
  }

  void weigh(std::size_t row, std::size_t district, double weight) {
    const auto [first, is_new] = weighed_on_.emplace(district, row);
    if (!is_new && rules_.weights[district] != weight) {
      reject(table_.where(row), "{} has another weight on line {}; keep one",
             district_in_words(district), table_.where(first->second).line);
    }
    rules_.weights[district] = weight;
  }

  [[nodiscard]] std::string district_in_words(std::size_t district) const {
    const std::vector<std::string>& names = study_.scenario.districts.names;
    return names.empty() ? "the community" : "the district '" + names[district] + '\'';
  }

  const StoredStudy& study_;
  InputTable& table_;
  Rules rules_;
  std::map<std::string, std::size_t> districts_;  // by plain name
  std::vector<std::string> strategies_;
  std::map<std::size_t, std::size_t> weighed_on_;  // the row, by district
};

}  // namespace

Rules read_rules(const StoredStudy& study, const std::filesystem::path& path,
                 const TableChoices& choices, Remarks& remarks) {
  std::vector<std::string> roles = name_columns;
  roles.insert(roles.end(), {"forbid", "forbidden", "only", "weight"});
  InputTable table(path, roles, choices, remarks);
  return RulesReader(study, table).read();
}

}  // namespace fadeout
