// The files that `summary` and `report` are given, which may be from `run`, `solve` or `fit`.
#pragma once

#include <deque>

#include "results/posterior_file.hpp"
#include "results/solution.hpp"
#include "results/stored_study.hpp"

namespace fadeout {

class StoredFiles {
 public:
  struct Solved {
    std::shared_ptr<const ResultSource> file;
    SolvedStudy study;
    bool is_of_a_study = false;  ///< whether one of the studies has its scenario
  };

  struct Fitted {
    std::shared_ptr<const ResultSource> file;
    FittedPosterior posterior;
  };

  using Sources = std::vector<std::shared_ptr<const ResultSource>>;

  explicit StoredFiles(const Sources& files);
  explicit StoredFiles(std::span<const std::string> paths);

  std::vector<const StoredStudy*> studies;
  std::vector<Solved> solved;
  std::vector<Fitted> fitted;
  std::vector<std::string>
      warnings;  ///< about the input of each, and about files that do not belong together

 private:
  std::deque<StoredStudy> owned_;
};

}  // namespace fadeout
