#include "methods/fit/draws.hpp"

#include <algorithm>
#include <cmath>

#include "methods/fit/tasks.hpp"
#include "random/stream.hpp"

namespace fadeout {
namespace {

using fit_tasks::Walk;

/// Draws a step along the difference of two earlier positions. Such steps follow any ridge in the
/// density, at the right scale, without tuning.
Walk::Step draw_step(std::span<const Position> archive, Stream& stream) {
  const Position& a = archive[stream.below(archive.size())];
  const Position& b = archive[stream.below(archive.size())];
  const double usual = 2.38 / std::sqrt(2 * static_cast<double>(a.size()));
  const double length = usual * (stream.chance(0.8) ? 1 : 0.2) * (0.5 + stream.uniform());
  Position offset(a.size());
  for (std::size_t i = 0; i < a.size(); ++i) {
    offset[i] = length * (a[i] - b[i]) * (1 + 0.02 * stream.normal()) + 1e-9 * stream.normal();
  }
  return {std::move(offset), 2 * stream.exponential()};
}

}  // namespace

Trial Walk::run(Likelihood& likelihood) const {
  Trial current = chain;
  for (const Step& step : steps) {
    Trial proposal = current;
    for (std::size_t i = 0; i < step.offset.size(); ++i) proposal.at[i] += step.offset[i];
    if (std::ranges::any_of(proposal.at, [](double x) { return x < 0 || x > 1; })) continue;
    proposal.deviance = likelihood.deviance(likelihood.rounded(proposal.at)) / dispersion;
    if (proposal.deviance < current.deviance + step.allowed_rise) current = std::move(proposal);
  }
  return current;
}

std::vector<Position> draw(Stages& stages, const DrawRequest& request) {
  constexpr std::size_t chain_count = 20;
  constexpr std::size_t warm_up = 10;
  const std::vector<Trial>& known = request.known;
  const std::size_t thinning = 1 + known[0].at.size();
  const std::size_t rounds = warm_up + (request.count + chain_count - 1) / chain_count;
  std::vector<Position> archive;
  archive.reserve(known.size() + rounds * chain_count);
  for (const Trial& trial : known) archive.push_back(trial.at);
  std::vector<Trial> chains(chain_count);
  for (std::size_t i = 0; i < chain_count; ++i) chains[i] = known[i * known.size() / chain_count];

  std::vector<Position> draws;
  for (std::size_t round = 0; round < rounds; ++round) {
    std::vector<Walk> walks;
    for (std::size_t i = 0; i < chain_count; ++i) {
      Stream stream({request.seed, round, i}, Purpose::resampling);
      Walk& walk = walks.emplace_back(Walk{chains[i], request.dispersion});
      while (walk.steps.size() < thinning) walk.steps.push_back(draw_step(archive, stream));
    }
    const double along = static_cast<double>(round + 1) / static_cast<double>(rounds);
    chains =
        FitWorker::map(stages, walks, std::lerp(request.share_before, request.share_after, along));
    for (const Trial& chain : chains) {
      archive.push_back(chain.at);
      if (round >= warm_up && draws.size() < request.count) draws.push_back(chain.at);
    }
  }
  return draws;
}

}  // namespace fadeout
