// Sets several studies side by side, and compares each with the first.
#pragma once

#include "analysis/choices.hpp"
#include "analysis/headline.hpp"
#include "analysis/sentences.hpp"
#include "analysis/tables.hpp"

namespace fadeout {

class SeveralFiles {
 public:
  /// There must be at least two studies, and they must outlive this.
  explicit SeveralFiles(std::span<const StoredStudy* const> studies);

  /// Returns the outcome that answers all the studies, or nothing if they share none.
  [[nodiscard]] const std::optional<Headline>& headline() const { return headline_; }

  /// Returns the studies' titles, or else as much of their paths as tells them apart.
  [[nodiscard]] std::vector<std::string> names() const;

  /// Says which study has the best choice, and how far the next one is behind.
  [[nodiscard]] Sentences sentences() const;

  /// Writes one table of all points of all files, with each point's difference from its match in
  /// the first file.
  void write(TableWriter& out, const TableOptions& options) const;

  /// Says how the files were compared and what hinders that.
  [[nodiscard]] std::vector<std::string> notes() const;

 private:
  /// Returns, for each point of a study, the point of the first with the same names and grid
  /// values. A first study with one point matches all.
  [[nodiscard]] std::vector<std::optional<std::size_t>> matches(const StoredStudy& study) const;

  /// Names the point that differs most from its match, if there are several matches.
  [[nodiscard]] std::vector<std::string> largest_difference(std::span<const Choices> all) const;

  std::span<const StoredStudy* const> studies_;
  std::optional<Headline> headline_;
};

}  // namespace fadeout
