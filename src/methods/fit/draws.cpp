#include <algorithm>
#include <cmath>

#include "methods/fit/search.hpp"
#include "random/stream.hpp"

namespace fadeout {
namespace {

/// One Metropolis step along the difference of two points of the archive. That lines the steps up
/// with ridges, at their scale, without any tuning.
void step(const Deviance& deviance, Trial& chain, std::span<const Point> archive, Stream& stream) {
  const Point& a = archive[stream.below(archive.size())];
  const Point& b = archive[stream.below(archive.size())];
  const double usual = 2.38 / std::sqrt(2 * static_cast<double>(a.size()));
  const double length = usual * (stream.chance(0.8) ? 1 : 0.2) * (0.5 + stream.uniform());
  Trial proposal = chain;
  for (std::size_t i = 0; i < a.size(); ++i) {
    proposal.at[i] +=
        length * (a[i] - b[i]) * (1 + 0.02 * stream.normal()) + 1e-9 * stream.normal();
  }
  const double allowed = chain.deviance + 2 * stream.exponential();
  if (std::ranges::any_of(proposal.at, [](double x) { return x < 0 || x > 1; })) return;
  proposal.deviance = deviance(proposal.at);
  if (proposal.deviance < allowed) chain = std::move(proposal);
}

}  // namespace

std::vector<Point> draw(const Deviance& deviance, std::span<const Trial> known, std::size_t count,
                        std::uint64_t seed, int threads) {
  constexpr std::size_t chain_count = 20;
  constexpr std::size_t warm_up = 10;
  const std::size_t thinning = 1 + known[0].at.size();
  std::vector<Point> archive;
  for (const Trial& trial : known) archive.push_back(trial.at);
  std::vector<Trial> chains;
  chains.reserve(chain_count);
  for (std::size_t i = 0; i < chain_count; ++i)
    chains.push_back(known[i * known.size() / chain_count]);

  std::vector<Point> draws;
  for (std::size_t round = 0; draws.size() < count; ++round) {
    in_parallel(chain_count, threads, [&](std::size_t i) {
      Stream stream({seed, round, i}, Purpose::resampling);
      for (std::size_t done = 0; done < thinning; ++done)
        step(deviance, chains[i], archive, stream);
    });
    for (const Trial& chain : chains) {
      archive.push_back(chain.at);
      if (round >= warm_up && draws.size() < count) draws.push_back(chain.at);
    }
  }
  return draws;
}

}  // namespace fadeout
