// The answer to several studies, which SeveralFiles gives.
#include <algorithm>
#include <cmath>
#include <set>

#include "analysis/choices.hpp"
#include "analysis/comparison.hpp"
#include "analysis/phrases.hpp"
#include "analysis/several_files.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

/// Returns a text such as "'north' with 'nets': 57% (95% interval 52% to 62%)".
std::string best_in_file(const Choices& choices, const std::string& file) {
  const std::string choice = choices.name_of(choices.best());
  return fmt::format("'{}'{}{}: {}{}", file, choice.empty() ? "" : " ", choice,
                     share_with_interval(choices.figures()[choices.best()]),
                     choices.rows() > 1 ? " on average over its rows of [points]" : "");
}

std::string percentage_points(Interval difference) {
  for (double* end : {&difference.value, &difference.low, &difference.high}) *end *= 100;
  return amount_with_interval(difference) + " percentage points";
}

}  // namespace

std::vector<std::string> SeveralFiles::names() const {
  std::vector<std::string> titles;
  std::vector<std::string> paths;
  for (const StoredStudy* study : studies_) {
    const std::string& path = paths.emplace_back(as_utf8(study->file.path()));
    const std::string& title = study->scenario.title;
    titles.push_back(title.empty() ? std::filesystem::path(path).stem().string() : title);
  }
  const auto differ = [](const std::vector<std::string>& all) {
    return std::set(all.begin(), all.end()).size() == all.size();
  };
  if (differ(titles)) return titles;
  if (differ(paths)) return paths;
  for (std::size_t file = 0; file < paths.size(); ++file)
    paths[file] += fmt::format(" {}", file + 1);
  return paths;
}

Sentences SeveralFiles::sentences() const {
  if (!headline_) return {.lead = {"The studies cannot be compared."}};
  const std::string& outcome = headline_->outcome;
  const std::vector<std::string> files = names();
  std::vector<Choices> all;
  all.reserve(studies_.size());
  for (const StoredStudy* study : studies_) all.emplace_back(*study, outcome);

  // Each study stands for its own best choice.
  std::vector<double> losses;
  losses.reserve(all.size());
  for (const Choices& one : all)
    losses.push_back((one.is_chance() ? -1 : 1) * one.figures()[one.best()].value);
  const auto best = static_cast<std::size_t>(std::ranges::min_element(losses) - losses.begin());
  const double least = std::exchange(losses[best], unbounded);
  const auto next = static_cast<std::size_t>(std::ranges::min_element(losses) - losses.begin());

  Sentences answer{.measure = outcome};
  answer.lead = {fmt::format("The {} is {} in {}.", headline_->subject(),
                             all[best].is_chance() ? "highest" : "lowest",
                             best_in_file(all[best], files[best]))};
  answer.lead.push_back(
      fmt::format("{} {}.", losses[next] == least ? "It is the same in" : "The next best study is",
                  best_in_file(all[next], files[next])));
  if (losses[next] != least && all[best].rows() == 1 && all[next].rows() == 1) {
    const Interval lead = Comparison(*studies_[next], *studies_[best], outcome)
                              .difference(all[next].best(), all[best].best());
    answer.lead.push_back(fmt::format(
        "That is a difference of {}{}.", percentage_points(lead),
        lead.low <= 0 && lead.high >= 0 ? ", so more runs could reverse their order" : ""));
  }
  answer.detail = largest_difference(all);
  return answer;
}

std::vector<std::string> SeveralFiles::largest_difference(std::span<const Choices> all) const {
  const std::vector<std::string> files = names();
  std::size_t matched = 0;
  double largest = 0;
  std::string where;
  for (std::size_t file = 1; file < all.size(); ++file) {
    const StoredStudy& study = *studies_[file];
    const std::vector<std::optional<std::size_t>> match = matches(study);
    for (std::size_t point = 0; point < study.points; ++point) {
      if (!match[point]) continue;
      ++matched;
      const double own = all[file].figures_by_point()[point].value;
      const double base = all[0].figures_by_point()[match[point].value()].value;
      if (!(std::abs(own - base) > largest)) continue;
      largest = std::abs(own - base);
      const std::string name = point_in_words(study.scenario, study.layout, point);
      where =
          fmt::format("{} in '{}'{}{}, against {} in '{}'", share_with_interval({own}), files[file],
                      name.empty() ? "" : " ", name, share_with_interval({base}), files[0]);
    }
  }
  if (matched < 2 || largest == 0) return {};
  return {fmt::format("Point by point, the largest difference is {}.", where)};
}

}  // namespace fadeout
