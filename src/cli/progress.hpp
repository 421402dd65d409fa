// A run's progress on standard error: a bar on a terminal, and now and then a line in a log.
#pragma once

#include <optional>
#include <string>

#include "fadeout/study/study.hpp"
#include "parallel/stop_source.hpp"
#include "scenario/text.hpp"

namespace fadeout {

/// "950", "12.3 k" or "4.10 M".
std::string amount_text(double amount);

class ProgressDisplay {
 public:
  explicit ProgressDisplay(bool quiet);
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  ~ProgressDisplay() { erase_bar(); }

  void show(const Progress& progress);

  /// A line of its own. Quiet leaves out all but warnings.
  void say(const std::string& text);

  [[nodiscard]] const Progress& latest() const { return latest_; }
  [[nodiscard]] double seconds() const { return clock_.seconds(); }

 private:
  void erase_bar();

  bool quiet_;
  bool terminal_;
  bool has_bar_ = false;
  Stopwatch clock_;
  double next_line_ = 5;
  std::optional<Progress> first_;
  Progress latest_;
};

}  // namespace fadeout
