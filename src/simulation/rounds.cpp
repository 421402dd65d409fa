#include "simulation/rounds.hpp"

#include <algorithm>

#include "simulation/keys.hpp"

namespace fadeout {

int last_day(const Inputs& in, int limit) {
  return in.has(keys::end) ? std::min(in.whole(keys::end), limit) : limit;
}

double first_day(const Inputs& in, const Intervention& source) {
  if (!source.lists_days()) return in[keys::start];
  const std::span<const double> days = source.listed_days(in.values());
  return days.empty() ? unbounded : days[0];
}

std::size_t planned_rounds(const Inputs& in, const Intervention& source) {
  if (in[keys::rounds] == 0) return 0;
  if (source.lists_days()) {
    for (const Parameter* key : {&keys::start, &keys::every, &keys::rounds}) {
      if (in.has(*key))
        in.fail(*key, fmt::format("`{}` already lists the rounds; keep one of the two",
                                  source.on.empty() ? "file" : "on"));
    }
    return source.listed_days(in.values()).size();
  }
  if (in[keys::end] < in[keys::start]) in.fail(keys::end, "this is before `start`");
  if (!in.has(keys::every) && in[keys::rounds] > 1) {
    in.fail(keys::rounds, "more than one round needs `every`");
  }
  if (in.has(keys::rounds)) return static_cast<std::size_t>(in[keys::rounds]);
  const int span = last_day(in, in.scenario().days) - in.whole(keys::start);
  if (!in.has(keys::every) || span < 0) return 1;
  return static_cast<std::size_t>(span / in.whole(keys::every)) + 1;
}

std::vector<int> days_of(const Inputs& in, const Intervention& source) {
  const std::size_t planned = planned_rounds(in, source);
  const int last = last_day(in, in.scenario().days);
  const int start = in.whole(keys::start);
  const int every = in.has(keys::every) ? in.whole(keys::every) : 0;
  const std::span<const double> listed = source.listed_days(in.values());
  std::vector<int> days;
  for (std::size_t i = 0; i < planned; ++i) {
    const int day =
        listed.empty() ? start + static_cast<int>(i) * every : static_cast<int>(listed[i]);
    if (day > last) break;
    days.push_back(day);
  }
  return days;
}

bool is_continuous(const Inputs& in, const Intervention& source) {
  return in.gives(keys::import_rate) || in.gives(keys::at_age) || in.gives(keys::tests_per_case) ||
         source.type == "case_treatment" || source.type == "larval_control";
}

std::optional<std::string> late_start_warning(const Inputs& in, const Intervention& source) {
  const int last = in.scenario().days;
  // One district's rounds may all come later, while those of others do not.
  if (source.table.split() != Split::none || first_day(in, source) <= last) return std::nullopt;
  return fmt::format("{}: intervention '{}' starts after the last day, {}, and does nothing",
                     source.where.text(), source.name, last);
}

ByRound::ByRound(const Inputs& in, const Intervention& source, const Parameter& key)
    : list_(in.by_round(key)) {
  const std::size_t planned = planned_rounds(in.of(source), source);
  if (list_.empty()) {
    // A site may have no rounds in the table.
    if (planned > 0 || !source.table.exists()) common_ = in.need(key);
  } else if (list_.size() != planned && planned > 0) {
    reject(source.where, "{}.{} has {} values, but there are {} rounds", in.section().name, key.key,
           list_.size(), planned);
  }
}

std::vector<std::pair<int, int>> active_spans(const Scenario& scenario,
                                              const Intervention& intervention, Values values) {
  const Inputs in(scenario, intervention, values);
  if (in.has(keys::trigger_cases)) return {};
  std::span<const double> coverage;
  for (const Parameter* key : intervention.parameters) {
    const bool is_coverage = key->key == keys::coverage.key || key->key == "use";
    const bool is_amount = is_coverage || key == &keys::import_rate || key == &keys::import_cases;
    if (is_amount && in.has(*key) && in[*key] == 0) return {};
    if (is_amount && coverage.empty()) coverage = in.by_round(*key);
  }
  std::vector<std::pair<int, int>> spans;
  const std::vector<int> days = days_of(in, intervention);
  for (std::size_t round = 0; round < days.size(); ++round) {
    if (round < coverage.size() && coverage[round] == 0) continue;
    const int last = !is_continuous(in, intervention) ? days[round] + in.whole(keys::duration) - 1
                     : round + 1 < days.size()        ? days[round + 1] - 1
                                                      : last_day(in, scenario.days);
    spans.emplace_back(days[round], std::min(last, scenario.days));
  }
  return spans;
}

bool can_act(const Scenario& scenario, const Intervention& intervention, Values values) {
  return scenario.is_reactive(intervention) ||
         !active_spans(scenario, intervention, values).empty();
}

}  // namespace fadeout
