#include "methods/solve/tasks.hpp"

#include <algorithm>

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

std::vector<Sums> Piece::run(Context& context) const {
  const Scenario& scenario = context.problem.at_bounds.scenario;
  const std::size_t count = replicates.count;
  const bool packs = context.packer && samples.count > 1 && context.packer->suits(count);
  const SettingMaker::Change change{context.problem.request().slot, value};
  const std::uint64_t seed = context.problem.at_bounds.seed(2 * point);
  NoRecorder recorder;
  context.outcomes.reset(samples.count * count);
  const std::span<double> outcome = context.outcomes.column(context.problem.outcome);
  for (std::size_t i = 0; i < samples.count; ++i) {
    context.stop.poll();
    const Values values = context.settings.at(2 * point, samples.first + i, change);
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
      outcome[i * count + run] = split(*context.system, batch.key(run),
                                       scenario.estimator.particles, scenario.days, context.stop);
    }
  }
  std::vector<Sums> sums(samples.count);
  for (std::size_t run = 0; run < outcome.size(); ++run) {
    sums[run / count].sum += outcome[run];
    sums[run / count].squares += outcome[run] * outcome[run];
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
