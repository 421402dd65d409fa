// Reads a large data set element by element, holding one window of it at a time. In a compressed
// file the window reaches to the end of a chunk, so that the next one need not inflate it again.
#pragma once

#include <algorithm>

#include "results/source.hpp"

namespace fadeout {

class Cursor {
 public:
  Cursor(const ResultSource& file, std::string name, std::uint64_t window = 1 << 16)
      : file_(&file), name_(std::move(name)), size_(file.length(name_)), window_(window) {}

  double operator[](std::uint64_t index) {
    if (index - first_ >= values_.size()) {
      first_ = index;
      // Beyond the end, asking for one element makes the reader report the error.
      const std::uint64_t left = index < size_ ? size_ - index : 1;
      const std::uint64_t last = index + std::min(left, window_) - 1;
      values_ = file_->numbers(name_, index, file_->chunk_end(name_, last) - index);
    }
    return values_[index - first_];
  }

 private:
  const ResultSource* file_;
  std::string name_;
  std::uint64_t size_;
  std::uint64_t window_;
  std::uint64_t first_ = 0;
  std::vector<double> values_;
};

}  // namespace fadeout
