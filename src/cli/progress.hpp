// Shows a run's progress on standard error: as a bar on a terminal, or as occasional lines in a
// log.
#pragma once

#include <optional>
#include <string>

#include "fadeout/study/study.hpp"
#include "parallel/threads.hpp"
#include "scenario/text.hpp"

namespace fadeout {

class ProgressDisplay {
 public:
  /// `unit` names what Progress::runs counts, in the plural.
  ProgressDisplay(bool quiet, std::string unit);
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  ~ProgressDisplay() { erase_bar(); }

  /// Directs a run's messages and progress to this display, and subtracts the time already spent
  /// from the run's limit.
  void attach(RunOptions& options);

  /// Writes a line. When quiet, it writes only warnings.
  void say(const std::string& text);
  void say_stopped();

  [[nodiscard]] const Progress& latest() const { return latest_; }
  [[nodiscard]] double seconds() const { return clock_.seconds(); }

 private:
  void show(const Progress& progress);
  void erase_bar();

  bool quiet_;
  std::string unit_;
  bool terminal_;
  bool has_bar_ = false;
  Stopwatch clock_;
  double next_line_ = 5;
  std::optional<Progress> first_;
  Progress latest_;
};

}  // namespace fadeout
