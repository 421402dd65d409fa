// The files that `summary` and `report` are given, which may be from `run` or from `solve`.
#pragma once

#include <deque>

#include "results/catalogue.hpp"
#include "results/hdf5/reader.hpp"
#include "results/solution.hpp"
#include "results/stored_study.hpp"

namespace fadeout {

class StoredFiles {
 public:
  struct Solved {
    std::shared_ptr<const ResultSource> file;
    SolvedStudy study;
  };

  explicit StoredFiles(std::span<const std::string> paths) {
    for (const std::string& path : paths) {
      const std::shared_ptr<const ResultSource> file = Hdf5Reader::open_whole(path);
      for (const std::string& text : stored_lines(*file, "warnings"))
        warnings.push_back(paths.size() > 1 ? fmt::format("{}: {}", path, text) : text);
      if (is_solution(*file)) {
        solved.push_back({file, read_solutions(*file)});
      } else {
        studies.push_back(&owned_.emplace_back(file));
      }
    }
  }

  std::vector<const StoredStudy*> studies;
  std::vector<Solved> solved;
  std::vector<std::string> warnings;  ///< about the input of each

 private:
  std::deque<StoredStudy> owned_;
};

}  // namespace fadeout
