#include "cli/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "cli/console.hpp"

namespace fadeout {

ProgressDisplay::ProgressDisplay(bool quiet, std::string unit)
    : quiet_(quiet), unit_(std::move(unit)), terminal_(isatty(STDERR_FILENO) == 1) {}

void ProgressDisplay::attach(RunOptions& options) {
  options.on_message = [this](const std::string& text) { say(text); };
  options.on_progress = [this](const Progress& progress) { show(progress); };
  if (double& limit = options.max_seconds; limit > 0) limit = std::max(limit - seconds(), 1e-9);
}

void ProgressDisplay::show(const Progress& progress) {
  latest_ = progress;
  if (!first_) first_ = progress;
  const double elapsed = seconds();
  if (quiet_ || elapsed < (terminal_ ? 0.15 : next_line_)) return;

  const double gained = progress.share - first_->share;
  const std::string text = fmt::format(
      "{:3.0f}%, {}{}/s, {} left", std::floor(100 * progress.share),
      amount_text(static_cast<double>(progress.runs - first_->runs) / elapsed), unit_,
      gained > 0 ? duration_text(elapsed * (1 - progress.share) / gained) : "unknown time");
  if (!terminal_) {
    next_line_ = elapsed + std::min(elapsed, 600.0);
    return tell(text);
  }
  constexpr int width = 30;
  const std::string filled(static_cast<std::size_t>(width * progress.share), '#');
  static_cast<void>(
      std::fputs(fmt::format("\r[{:-<{}}] {}\x1B[K", filled, width, text).c_str(), stderr));
  has_bar_ = true;
}

void ProgressDisplay::say(const std::string& text) {
  erase_bar();
  if (!quiet_ || text.starts_with("warning")) tell(text);
}

void ProgressDisplay::say_stopped() {
  say(fmt::format("stopped with {:.1f}% done; run the same command again to resume",
                  100 * latest_.share));
}

void ProgressDisplay::erase_bar() {
  if (std::exchange(has_bar_, false)) static_cast<void>(std::fputs("\r\x1B[K", stderr));
}

}  // namespace fadeout
