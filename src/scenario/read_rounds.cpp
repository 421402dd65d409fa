// Reads the table of an intervention's rounds: a time, and a column for any key that differs by
// round.
#include <cmath>

#include "scenario/key_columns.hpp"
#include "scenario/names.hpp"
#include "scenario/readers.hpp"
#include "scenario/site_split.hpp"
#include "scenario/stored_rows.hpp"
#include "scenario/tables/row_times.hpp"
#include "scenario/tables/summary_rows.hpp"

namespace fadeout {
namespace {

constexpr Parameter day_of_round{"day", "", "", Kind::day, 0, 10 * max_days};

/// A key of an intervention, or of one of its species.
struct RoundKey {
  std::string name;  // without the intervention's
  Section* section;
  std::size_t slot;
};

class RoundTableReader {
 public:
  RoundTableReader(Scenario& scenario, Intervention& intervention)
      : scenario_(scenario), own_(intervention) {
    add_keys_of(own_);
    for (Section& species : own_.by_species) add_keys_of(species);
  }

  void read_stored(const Entry& rows) {
    std::vector<Parameter> ranges{day_of_round};
    const std::vector<std::string> header = header_of_rows(rows);
    for (const std::string& name : std::span(header).subspan(1)) {
      const auto key = std::ranges::find(keys_, name, &RoundKey::name);
      if (key == keys_.end()) reject(rows.where(), "'{}' has no key {}", own_.name, name);
      claim(*key, rows.where());
      ranges.push_back(range_of(key->slot));
    }
    keep(read_stored_rows(rows, {}, ranges, scenario_));
    for (const SiteRows& site : own_.table.sites()) {
      if (std::ranges::adjacent_find(site[0]) != site[0].end())
        reject(rows.where(), "two rows are for one round");
      for (std::size_t i = 0; i < claimed_.size(); ++i) {
        for (const double value : site[i + 1]) check_product(claimed_[i].slot, value, rows.where());
      }
    }
  }

  void read_file(const std::filesystem::path& path, const TableChoices& choices) {
    std::vector<std::string> roles = time_names();
    roles.emplace_back("site");
    for (const RoundKey& key : keys_) roles.push_back(key.name);
    InputTable table(path, roles, choices, scenario_.remarks);
    leave_out_summary_rows(table, time_columns(table));
    const SiteSplit split = split_by_site(table, scenario_, {own_.name + ".file"});
    const std::vector<RowTime> times =
        row_times(table, {scenario_.start_date, scenario_.days, false, true});
    if (std::ranges::any_of(times, &RowTime::is_period))
      table.explain("a round is on the first day of its year, month or week");
    mention_late_rounds(table, times);
    std::vector<std::vector<double>> columns;
    for (const RoundKey& key : keys_) {
      const std::optional<std::size_t> column = column_of(key, table);
      if (!column) continue;
      if (is_set(scenario_.values[key.slot]) || key.section->lists.contains(key.slot)) {
        const Slot& slot = scenario_.slots[key.slot];
        reject(slot.where, "{} is a column of {} too; keep one of the two", slot.key,
               table.where().source);
      }
      claim(key, table.where());
      columns.push_back(read_key_column(table, *column, key.slot, scenario_));
    }
    keep(split.table(scenario_, [&](std::span<const std::size_t> rows) {
      SiteRows own(1 + columns.size());
      for (const std::size_t row : in_order(table, times, rows)) {
        own[0].push_back(std::max(times[row].first, 0.0));
        for (std::size_t i = 0; i < columns.size(); ++i) own[i + 1].push_back(columns[i][row]);
      }
      return own;
    }));
    warn_of_unused_columns(table, roles);
    table.report();
  }

 private:
  void add_keys_of(Section& section) {
    for (std::size_t slot = section.first_slot; section.holds(slot); ++slot)
      keys_.push_back({scenario_.slots[slot].key.substr(own_.name.size() + 1), &section, slot});
  }

  /// A column's name may end with its unit, as in "coverage (%)".
  static std::optional<std::size_t> column_of(const RoundKey& key, const InputTable& table) {
    if (const auto column = table.find(key.name)) return column;
    for (const std::size_t column : table.unused_columns()) {
      const std::string& name = table.header()[column];
      if (name.find('%') != std::string::npos &&
          plain_name(name.substr(0, name.find_first_of("([%"))) == plain_name(key.name))
        return column;
    }
    return std::nullopt;
  }

  [[nodiscard]] Parameter range_of(std::size_t slot) const {
    return scenario_.names_product(slot) ? Parameter{"product", "", "", Kind::whole}
                                         : *scenario_.slots[slot].parameter;
  }

  /// A stored table names a product by its position.
  void check_product(std::size_t slot, double value, const Where& where) const {
    if (!scenario_.names_product(slot)) return;
    const Parameter& key = *scenario_.slots[slot].parameter;
    const auto at = static_cast<std::size_t>(std::min(value, 1e6));
    if (at < key.choices.size() ||
        (at < scenario_.products.size() && &scenario_.products[at].kind->key == &key))
      return;
    reject(where, "there is no {} number {}", key.key, number_text(value));
  }

  void claim(const RoundKey& key, const Where& where) {
    const Slot& slot = scenario_.slots[key.slot];
    const InterventionType& type =
        *std::ranges::find(scenario_.schema->interventions, own_.type, &InterventionType::name);
    if (contains({"start", "every", "rounds", "end"}, key.name)) {
      reject(where,
             "the column '{}' cannot be used, since each row is one round; give its time in a "
             "column `date` or `day`, {}",
             key.name,
             key.name == "start"
                 ? "or say that this is one with " + scenario_.remarks.how_to_name("date", key.name)
                 : "and remove this one");
    }
    if (!type.differs_in_all && slot.parameter->list != List::by_round) {
      reject(where,
             "{} cannot differ by round in the {} model; give it in the [[intervention]] or under "
             "[points], or give such rounds an [[intervention]] of their own",
             slot.key, scenario_.schema->model);
    }
    if (const std::string_view other = scenario_.varied_by(key.slot); !other.empty()) {
      scenario_.remarks.doubt(
          slot.key, where,
          "{} is in {} too, so this column is not used and all rounds are alike in it", slot.key,
          other);
    }
    claimed_.push_back(key);
    key.section->columns[key.slot] = claimed_.size();
  }

  /// Returns whether each round holds until the next.
  [[nodiscard]] bool is_stepwise() const {
    return own_.type == "case_treatment" || own_.type == "larval_control" ||
           std::ranges::any_of(keys_, [&](const RoundKey& key) {
             return (key.name == "at_age" || key.name == "rate") &&
                    (scenario_.has_value_anywhere(key.slot) || own_.lists.contains(key.slot) ||
                     own_.columns.contains(key.slot));
           });
  }

  /// A run may well be shorter than its tables, but hardly by generations.
  void mention_late_rounds(InputTable& table, std::span<const RowTime> times) const {
    constexpr int far_days = 50 * days_per_year;
    const auto last = std::ranges::max_element(times, {}, &RowTime::first);
    if (last == times.end() || last->first <= scenario_.days) return;
    table.explain("rounds after the last day are not held");
    if (last->first <= scenario_.days + far_days) return;
    table.remarks().doubt(own_.name + ".end",
                          table.where(static_cast<std::size_t>(last - times.begin())),
                          "the round of {} is over 50 years after the run's end; check its date",
                          TimeFrame{scenario_.start_date}.day_text(last->first));
  }

  /// Sorts a site's rows by day, and leaves out those that are over before the run begins.
  std::vector<std::size_t> in_order(InputTable& table, std::span<const RowTime> times,
                                    std::span<const std::size_t> rows) {
    const auto day = [&](std::size_t row) { return times[row].first; };
    const TimeFrame frame{scenario_.start_date};
    std::vector<std::size_t> order(rows.begin(), rows.end());
    std::ranges::stable_sort(order, {}, day);
    for (std::size_t i = 0; i < order.size(); ++i) {
      const double own = day(order[i]);
      if (const auto why = day_of_round.objection(std::abs(own)))
        reject(table.where(order[i]), "day = {}: {}", number_text(own), *why);
      if (i == 0 || own != day(order[i - 1])) continue;
      reject(table.where(order[i]),
             "the round of {} is on line {} too; keep one row for each round, or choose rows with "
             "`where`",
             frame.day_text(own), table.where(order[i - 1]).line);
    }
    const auto first = std::ranges::find_if(order, [&](std::size_t row) { return day(row) >= 0; });
    if (first == order.begin()) return order;
    if (is_stepwise()) {
      table.explain("the last row before day 0 holds from that day");
      return {first != order.end() && day(*first) == 0 ? first : first - 1, order.end()};
    }
    table.remarks().doubt(own_.name + ".start", table.where(order[0]),
                          "the round of {} and any other before day 0 are left out; to have "
                          "them, start the run earlier",
                          frame.day_text(day(order[0])));
    return {first, order.end()};
  }

  void keep(const SiteTable& table) {
    own_.table = table;
    for (Section& species : own_.by_species) species.table = table;
    for (std::size_t i = 0; i < claimed_.size(); ++i) {
      double& highest = scenario_.slots[claimed_[i].slot].highest_in_table = -unbounded;
      for (const SiteRows& rows : table.sites()) {
        for (const double value : rows[i + 1]) highest = std::max(highest, value);
      }
    }
  }

  void warn_of_unused_columns(const InputTable& table, std::span<const std::string> roles) const {
    for (const std::size_t column : table.unused_columns()) {
      const std::string& name = table.header()[column];
      const auto meant = std::ranges::find_if(roles, [&](const std::string& role) {
        return is_misspelling(name, role) ||
               (role == "product" && has_word(name, {"type", "insecticide", "product"}));
      });
      if (contains(time_names(), plain_name(name)) ||
          (meant == roles.end() && is_description(table, column)))
        continue;
      table.remarks().doubt(
          name, table.where(),
          "column '{}' is no key of '{}' and is not used; to use it for one, give {}", name,
          own_.name, table.remarks().how_to_name(meant == roles.end() ? "KEY" : *meant, name));
    }
  }

  Scenario& scenario_;
  Intervention& own_;
  std::vector<RoundKey> keys_;
  std::vector<RoundKey> claimed_;  // in the order of their columns
};

}  // namespace

void read_rounds(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario,
                 Intervention& intervention) {
  const std::optional<Entry> rows = stored_rows_in(entry);
  const std::optional<Entry> file = entry.find("file");
  if (!rows && !file) return;
  if (const auto on = entry.find("on"))
    on->fail("`file` lists the rounds too; keep one of the two");
  RoundTableReader reader(scenario, intervention);
  if (rows) return reader.read_stored(*rows);
  reader.read_file(scenario.tables.emplace_back(folder / file->text()),
                   read_table_choices(entry, scenario));
}

}  // namespace fadeout
