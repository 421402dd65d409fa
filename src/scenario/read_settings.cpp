// Reads the tables [output], [estimator] and [solve].
#include <algorithm>

#include "scenario/readers.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

constexpr Parameter every{"every", "", "", Kind::whole, 1, 10 * max_days};
constexpr Parameter elimination_days{"elimination_days", "", "", Kind::whole, 1, max_days};
constexpr Parameter share{"", "", "", Kind::real, 0, 1};
constexpr Parameter trajectories{"trajectories", "", "", Kind::whole, 0, 1e6};
constexpr Parameter compression{"compression", "", "", Kind::whole, 0, 9};
constexpr Parameter age{"", "", "years", Kind::real, 0, 200};
constexpr Parameter precision{"precision", "", "", Kind::real, 1e-300, 0.5};
constexpr Parameter particles{"particles", "", "", Kind::whole, 10, 1e6};
constexpr std::size_t longest_list = 100;

}  // namespace

void read_output(const Entry& entry, Scenario& scenario) {
  entry.allow_only(Names{"every", "quantiles", "trajectories", "replicates", "covert", "age_groups",
                         "compression", "elimination_days"});
  Output& output = scenario.output;
  if (const auto e = entry.find("every")) output.every = static_cast<int>(e->size(every));
  if (const auto e = entry.find("replicates")) output.replicates = e->flag();
  if (const auto e = entry.find("covert")) output.covert = e->flag();
  if (const auto e = entry.find("trajectories")) {
    output.trajectories = e->size(trajectories);
  }
  if (const auto e = entry.find("compression")) {
    output.compression = static_cast<int>(e->size(compression));
  }
  if (const auto e = entry.find("elimination_days")) {
    output.elimination_days = static_cast<int>(e->number(elimination_days));
  }
  if (const auto e = entry.find("quantiles")) {
    output.quantiles = e->list().empty() ? std::vector<double>{} : e->numbers(share);
    if (output.quantiles.size() > longest_list ||
        std::ranges::adjacent_find(output.quantiles, std::greater_equal{}) !=
            output.quantiles.end()) {
      e->refuse(fmt::format("expected at most {} values, rising", longest_list));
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
  entry.allow_only(Names{"method", "precision", "particles", "outcome"});
  Estimator& estimator = scenario.estimator;
  if (const auto e = entry.find("method")) {
    estimator.splitting = e->choice(Names{"counting", "splitting"}) == 1;
  }
  if (const auto e = entry.find("precision")) estimator.precision = e->number(precision);
  if (const auto e = entry.find("outcome")) estimator.outcome = e->text();
  if (const auto e = entry.find("particles")) {
    estimator.particles = e->size(particles);
  }
}

void read_solve(const Entry& entry, Scenario& scenario) {
  constexpr Parameter target{"target", "", "", Kind::real};
  constexpr Parameter tolerance{"tolerance", "", "", Kind::real, 1e-300};
  entry.allow_only(solve_keys);
  const Entry key = entry.require("key");
  const std::size_t slot = scenario.slot_for(key.text(), key.where());
  const auto bound = [&](const char* end) {
    return entry.require(end).number(*scenario.slots[slot].parameter, scenario.start_date);
  };
  SolveRequest solve{entry.where(),
                     slot,
                     bound("min"),
                     bound("max"),
                     entry.require("outcome").text(),
                     entry.require("target").number(target)};
  // An outcome may go by the name of the data set with its mean.
  if (solve.outcome.ends_with("_mean")) solve.outcome.erase(solve.outcome.rfind('_'));
  if (solve.min >= solve.max) entry.refuse("`min` must be below `max`");
  if (const auto e = entry.find("tolerance")) solve.tolerance = e->number(tolerance);
  scenario.solve = std::move(solve);
}

}  // namespace fadeout
