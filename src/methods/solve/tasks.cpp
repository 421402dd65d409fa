#include "methods/solve/tasks.hpp"

#include <algorithm>

#include "methods/burden/accounts.hpp"
#include "methods/solve/search.hpp"
#include "methods/splitting.hpp"

namespace fadeout::solving {
namespace {

/// Cuts a request into pieces of a few milliseconds, or fewer and longer ones if it is large.
void cut(std::size_t point, const Request& request, std::uint64_t samples, const Cost& cost,
         std::vector<Piece>& pieces) {
  constexpr double max_runs = 1 << 16;
  const auto [first, count] = request.replicates;
  const double of_sample = cost.setup + cost.run * static_cast<double>(count);
  const double length = std::clamp(of_sample * static_cast<double>(samples) / 1024,
                                   std::max(3e6, 4 * cost.setup), std::max(2e9, 4 * cost.setup));
  const auto fitting = [&](double each, double most) {
    return static_cast<std::uint64_t>(std::clamp(length / each, 1.0, std::max(most, 1.0)));
  };
  const std::uint64_t replicates = std::min(fitting(cost.run, max_runs), count);
  const std::uint64_t together =
      replicates < count ? 1 : fitting(of_sample, max_runs / static_cast<double>(count));
  for (std::uint64_t sample = 0; sample < samples; sample += together) {
    for (std::uint64_t done = 0; done < count; done += replicates) {
      pieces.push_back({point,
                        request.value,
                        {sample, std::min(together, samples - sample)},
                        {first + done, std::min(replicates, count - done)}});
    }
  }
}

}  // namespace

std::vector<double> Piece::simulate(Context& context, std::size_t at) const {
  const SolveProblem& problem = context.problem;
  const Scenario& scenario = problem.at_bounds.scenario;
  const Gain* gain = problem.gain();
  const std::size_t count = replicates.count;
  const bool packs = context.packer && samples.count > 1 && context.packer->suits(count);
  const std::size_t slot = problem.request().slot;
  // The first strategy keeps its own value, if it has one.
  const bool is_changed = at == 2 * point || !scenario.strategies[0].values.contains(slot);
  const std::uint64_t seed = problem.at_bounds.seed(at);
  NoRecorder recorder;
  context.outcomes.reset(samples.count * count);
  std::vector<double> outcome(samples.count * count);
  std::vector<Accounts> accounts;
  std::vector<double> values_of_health;
  for (std::size_t i = 0; i < samples.count; ++i) {
    context.stop.poll();
    const Values values =
        is_changed ? context.settings.at(at, samples.first + i, SettingMaker::Change{slot, value})
                   : context.settings.at(at, samples.first + i);
    if (scenario.has_burden()) accounts.emplace_back(scenario, problem.at_bounds.outputs, values);
    values_of_health.push_back(gain != nullptr && gain->value_slot ? values[*gain->value_slot] : 0);
    const Batch batch{{seed, samples.first + i, replicates.first},
                      count,
                      context.outcomes,
                      recorder,
                      context.stop.flag(),
                      i * count};
    if (packs) {
      if (!context.packer->add(values, {batch.first, batch.first_row, count}) &&
          i + 1 < samples.count)
        continue;
      context.packer->prepare();
      context.packer->run(context.outcomes, recorder, context.stop.flag());
      continue;
    }
    context.system->prepare(values);
    if (!scenario.estimator.splitting) context.system->run(batch);
    for (std::size_t run = 0; scenario.estimator.splitting && run < count; ++run) {
      context.outcomes.column(0)[i * count + run] =
          split(*context.system, batch.key(run), scenario.estimator.particles, scenario.days,
                context.stop);
    }
  }
  for (std::size_t i = 0; i < accounts.size(); ++i)
    accounts[i].settle(context.outcomes, i * count, count);
  for (std::size_t run = 0; run < outcome.size(); ++run) {
    const auto of_run = [&](std::size_t position) {
      return context.outcomes.column(position)[run];
    };
    outcome[run] = gain != nullptr ? gain->loss(of_run, values_of_health[run / count])
                                   : of_run(problem.outcome);
  }
  return outcome;
}

std::vector<Sums> Piece::run(Context& context) const {
  std::vector<double> outcome = simulate(context, 2 * point);
  if (context.problem.gain() != nullptr) {
    const std::vector<double> first =
        simulate(context, context.problem.at_bounds.design.layout().under(0, 2 * point));
    std::ranges::transform(first, outcome, outcome.begin(), std::minus{});
  }
  std::vector<Sums> sums(samples.count);
  for (std::size_t run = 0; run < outcome.size(); ++run) {
    sums[run / replicates.count].sum += outcome[run];
    sums[run / replicates.count].squares += outcome[run] * outcome[run];
  }
  return sums;
}

Solution WholeSearch::run(Context& context) const {
  return search_at(context.problem, point, cost, [&](const std::vector<Piece>& pieces) {
    std::vector<std::vector<Sums>> sums;
    sums.reserve(pieces.size());
    for (const Piece& piece : pieces) sums.push_back(piece.run(context));
    return sums;
  });
}

Solution search_at(const SolveProblem& problem, std::size_t point, const Cost& cost,
                   const RunPieces& run_pieces) {
  const Question question = problem.question();
  return search(question, [&](std::span<const Request> requests) {
    std::vector<Piece> pieces;
    std::vector<std::size_t> request_of;
    for (std::size_t i = 0; i < requests.size(); ++i) {
      cut(point, requests[i], question.samples, cost, pieces);
      request_of.resize(pieces.size(), i);
    }
    const std::vector<std::vector<Sums>> parts = run_pieces(pieces);
    std::vector sums(requests.size(), std::vector<Sums>(question.samples));
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      for (std::size_t sample = pieces[i].samples.first; const Sums& part : parts[i])
        sums[request_of[i]][sample++] += part;
    }
    return sums;
  });
}

}  // namespace fadeout::solving
