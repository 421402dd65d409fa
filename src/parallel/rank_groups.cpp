#include "parallel/rank_groups.hpp"

#include <map>

namespace fadeout {

RankGroups group_ranks(std::span<const RankCommand> commands) {
  RankGroups groups;
  std::map<std::uint64_t, int> by_study;
  std::map<std::uint64_t, int> by_output;
  std::map<std::uint64_t, int> by_words;
  for (const auto& [study, output, words] : commands) {
    const auto rank = static_cast<int>(groups.leaders.size());
    int leader = rank;
    if (output != 0) {
      leader = by_output.emplace(output, rank).first->second;
    } else if (by_study.contains(study)) {
      leader = by_study[study];
    }
    by_study.emplace(study, leader);
    groups.leaders.push_back(leader);
    const int first = by_words.emplace(words, rank).first->second;
    if (!groups.split_by_folder && groups.leaders[static_cast<std::size_t>(first)] != leader)
      groups.split_by_folder = {first, rank};
    if (!groups.conflict && commands[static_cast<std::size_t>(leader)].study != study) {
      groups.conflict = {leader, rank};
    }
  }
  return groups;
}

}  // namespace fadeout
