// Reads the tables [output], [estimator] and [fit].
#include <algorithm>

#include "scenario/readers.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

constexpr Parameter every{"every", "", "", Kind::whole, 1, 10 * max_days};
constexpr Parameter share{"", "", "", Kind::real, 0, 1};
constexpr Parameter trajectories{"trajectories", "", "", Kind::whole, 0, 1e6};
constexpr Parameter compression{"compression", "", "", Kind::whole, 0, 9};
constexpr Parameter age{"", "", "", Kind::real, 0, 200};
constexpr Parameter precision{"precision", "", "", Kind::real, 1e-300, 0.5};
constexpr Parameter particles{"particles", "", "", Kind::whole, 10, 1e6};
constexpr std::size_t longest_list = 100;

}  // namespace

void read_output(const Entry& entry, Scenario& scenario) {
  entry.allow_only(Names{"every", "quantiles", "trajectories", "replicates", "covert", "age_groups",
                         "compression"});
  Output& output = scenario.output;
  if (const auto e = entry.find("every")) output.every = static_cast<int>(e->number(every));
  if (const auto e = entry.find("replicates")) output.replicates = e->flag();
  if (const auto e = entry.find("covert")) output.covert = e->flag();
  if (const auto e = entry.find("trajectories")) {
    output.trajectories = static_cast<std::size_t>(e->number(trajectories));
  }
  if (const auto e = entry.find("compression")) {
    output.compression = static_cast<int>(e->number(compression));
  }
  if (const auto e = entry.find("quantiles")) {
    output.quantiles = e->list().empty() ? std::vector<double>{} : e->numbers(share);
    if (output.quantiles.size() > longest_list ||
        std::ranges::adjacent_find(output.quantiles, std::greater_equal{}) !=
            output.quantiles.end()) {
      e->fail(fmt::format("expected at most {} values, rising", longest_list));
    }
  }
  if (const auto e = entry.find("age_groups")) {
    for (const Entry& group : e->list()) {
      const std::vector<double> ends = group.numbers(age);
      if (ends.size() != 2 || ends[0] > ends[1] || output.age_groups.size() == longest_list) {
        group.fail(fmt::format("expected at most {} pairs [from, to] in years, such as [1, 5]",
                               longest_list));
      }
      output.age_groups.push_back({ends[0], ends[1]});
    }
  }
}

void read_estimator(const Entry& entry, Scenario& scenario) {
  entry.allow_only(Names{"method", "precision", "particles"});
  Estimator& estimator = scenario.estimator;
  if (const auto e = entry.find("method")) {
    estimator.splitting = e->choice(Names{"counting", "splitting"}) == 1;
    if (estimator.splitting && scenario.kernel == Kernel::deterministic) {
      e->fail("the deterministic kernel never fades out; use individual or binomial");
    }
  }
  if (const auto e = entry.find("precision")) estimator.precision = e->number(precision);
  if (const auto e = entry.find("particles")) {
    estimator.particles = static_cast<std::size_t>(e->number(particles));
  }
}

void read_fit(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario) {
  entry.allow_only(Names{"observations", "date_order", "objective", "parameters"});
  FitRequest fit{entry.where(), folder / entry.require("observations").text(),
                 read_date_order(entry)};
  if (const auto e = entry.find("objective")) {
    fit.chi_square = e->choice(Names{"likelihood", "chi_square"}) == 1;
  }
  const Names ends{"min", "max"};
  for (const Entry& member : entry.require("parameters").dotted_members(ends)) {
    const std::size_t slot = claim_slot(member, scenario);
    const Parameter& parameter = *scenario.slots[slot].parameter;
    member.allow_only(ends);
    const FittedKey key{slot, member.require("min").number(parameter, scenario.start_date),
                        member.require("max").number(parameter, scenario.start_date)};
    if (key.min >= key.max) member.fail("`min` must be below `max`");
    if (std::ranges::count(fit.keys, slot, &FittedKey::slot) > 0) {
      member.fail("this key is fitted twice; keep one");
    }
    fit.keys.push_back(key);
  }
  if (fit.keys.empty()) entry.fail("[fit.parameters] names no key");
  scenario.tables.push_back(fit.observations);
  scenario.fit = std::move(fit);
}

}  // namespace fadeout
