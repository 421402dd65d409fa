#include "simulation/links.hpp"

#include <algorithm>
#include <numeric>

#include "random/stable_math.hpp"
#include "scenario/places.hpp"
#include "simulation/distances.hpp"

namespace fadeout {
namespace {

/// Fills `rows` from links in any order of their rows. Within a row they keep their order.
void fill_rows(std::span<const Link> links, std::size_t places, SparseRows& rows) {
  rows.first.assign(places + 1, 0);
  for (const Link& link : links) ++rows.first[link.from + 1];
  std::partial_sum(rows.first.begin(), rows.first.end(), rows.first.begin());
  rows.place.resize(links.size());
  rows.weight.resize(links.size());
  rows.sum.assign(places, 0);
  std::vector<std::uint32_t> next = rows.first;
  for (const Link& link : links) {
    const std::size_t at = next[link.from]++;
    rows.place[at] = link.to;
    rows.weight[at] = link.share;
    rows.sum[link.from] += link.share;
  }
}

}  // namespace

void check_time_away(const Scenario& scenario, const Links& links, double highest_scale) {
  const auto most = std::ranges::max_element(links.visits.sum);
  if (highest_scale * *most <= 1 + 1e-9) return;
  reject(scenario.movement.where,
         "movement.scale reaches {}, so the shares away from home of the residents of '{}' sum to "
         "{:.6g}, which is more than 1; the scale can be at most {:.6g}",
         number_text(highest_scale),
         scenario.places[static_cast<std::size_t>(most - links.visits.sum.begin())].name,
         highest_scale * *most, 1 / *most);
}

void LinkMaker::make(Values values, Links& links) {
  links.residents = place_populations(scenario_, values);
  const std::size_t places = links.residents.size();
  if (scenario_.movement.is_gravity) {
    set_gravity_visits(values, links);
  } else {
    fill_rows(scenario_.movement.links, places, links.visits);
  }
  std::vector<Link> reversed;
  reversed.reserve(links.visits.place.size());
  for (std::uint32_t home = 0; home < places; ++home) {
    for (std::size_t k = links.visits.first[home]; k < links.visits.first[home + 1]; ++k) {
      reversed.push_back(
          {links.visits.place[k], home, links.visits.weight[k] * links.residents[home]});
    }
  }
  fill_rows(reversed, places, links.visitors);
}

void LinkMaker::set_gravity_visits(Values values, Links& links) {
  const Movement& movement = scenario_.movement;
  const std::size_t places = scenario_.places.size();
  if (distances_.first.empty())
    fill_rows(nearest_places(scenario_.places, movement.nearest), places, distances_);
  SparseRows& visits = links.visits = distances_;
  const double exponent = movement.get(values, keys::distance_exponent);
  const std::size_t away = movement.slot(keys::away).value();
  for (std::size_t home = 0; home < places; ++home) {
    const std::size_t first = visits.first[home];
    const std::span row = std::span(visits.weight).subspan(first, visits.first[home + 1] - first);
    double pull = 0;
    for (std::size_t k = 0; k < row.size(); ++k) {
      row[k] = links.residents[visits.place[first + k]] * stable::pow(row[k], -exponent);
      pull += row[k];
    }
    visits.sum[home] = place_value(scenario_, values, home, away);
    if (!is_set(visits.sum[home])) {
      reject(movement.where, "'movement.away' is missing{}", in_place(scenario_, home));
    }
    for (double& share : row) share *= visits.sum[home] / pull;
  }
}

}  // namespace fadeout
