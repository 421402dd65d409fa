#include "scenario/tables/thinning.hpp"

#include <algorithm>
#include <fstream>
#include <unordered_map>

#include "scenario/names.hpp"
#include "scenario/reading_watch.hpp"
#include "scenario/tables/csv.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

/// This much of the file is read as it is, to find its header.
constexpr std::size_t head_bytes = 1 << 20;

class RowThinner {
 public:
  /// Thins nothing unless the head is that of a plain table with all the conditions' columns.
  RowThinner(const std::string& head, std::span<const std::string> expected,
             std::span<const TableChoices::Condition> conditions)
      : conditions_(conditions) {
    if (head.find('\0') != std::string::npos) return;
    try {
      const std::string text = decode_text(head, "");
      const Csv table(text, "", expected);
      for (const TableChoices::Condition& condition : conditions) {
        const auto is_named = [&](const std::string& name) {
          return plain_name(name) == plain_name(condition.column);
        };
        if (std::ranges::count_if(table.header(), is_named) != 1) return;
        columns_.push_back(static_cast<std::size_t>(std::ranges::find_if(table.header(), is_named) -
                                                    table.header().begin()));
      }
      delimiter_ = table.delimiter();
      width_ = table.header().size();
      is_active_ = delimiter_ != ' ' && !table.has_added_column() &&
                   std::ranges::count(text, '\n') == std::ranges::count(head, '\n');
      for (const std::size_t column : columns_) header_labels_ += table.header()[column] + '\n';
    } catch (const InputError&) {
      is_active_ = false;  // The whole table will give the error, or prove that there is none.
    }
  }

  [[nodiscard]] bool is_active() const { return is_active_; }

  /// Returns the earlier line that stands for this one, or 0 if this one must stay.
  std::size_t stand_in_for(std::string_view line, std::size_t number) {
    if (!is_active_ || !splits_plainly(line)) return 0;
    labels_.clear();
    for (const std::size_t column : columns_) (labels_ += cells_[column]) += '\n';
    const auto [known, is_new] = first_lines_.try_emplace(labels_, number);
    if (is_new && (labels_ == header_labels_ || is_wanted())) known->second = 0;
    return is_new ? 0 : known->second;
  }

 private:
  bool splits_plainly(std::string_view line) {
    while (line.ends_with('\r')) line.remove_suffix(1);
    // After a cell with a line break, a line need not be a row.
    if (line.find('\r') != std::string_view::npos) is_active_ = false;
    if (line.starts_with('#')) return false;
    cells_.clear();
    for (std::size_t first = 0, end = 0; first <= line.size(); first = end + 1) {
      end = std::min(line.find_first_not_of(' ', first), line.size());
      while (end < line.size() && line[end] == '"') {
        end = line.find('"', end + 1) + 1;
        if (end == 0) return is_active_ = false;
      }
      end = std::min(line.find(delimiter_, end), line.size());
      cells_.push_back(line.substr(first, end - first));
    }
    return is_active_ && cells_.size() == width_;
  }

  [[nodiscard]] bool is_wanted() const {
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      std::string_view cell = trimmed(cells_[columns_[i]]);
      if (cell.size() > 1 && cell.starts_with('"') && cell.ends_with('"'))
        cell = cell.substr(1, cell.size() - 2);
      if (cell.find('"') != std::string_view::npos) return true;
      if (cell.find('\0') != std::string_view::npos || !is_utf8(cell)) return true;
      const std::string_view label = trimmed(cell);
      if (std::ranges::none_of(conditions_[i].values,
                               [&](const std::string& value) { return matches(label, value); }))
        return false;
    }
    return true;
  }

  std::span<const TableChoices::Condition> conditions_;
  std::vector<std::size_t> columns_;  // by condition
  char delimiter_ = ',';
  std::size_t width_ = 0;
  bool is_active_ = false;
  std::string header_labels_;
  std::unordered_map<std::string, std::size_t>
      first_lines_;  // by a row's labels; 0 if they are wanted

  // These are of the line at hand.
  std::vector<std::string_view> cells_;
  std::string labels_;
};

}  // namespace

bool matches(std::string_view cell, const std::string& value) {
  const std::optional<double> number = parse_number(value);
  return plain_name(cell) == plain_name(value) || (number && parse_number(cell) == number);
}

ThinnedFile read_thinned(const std::filesystem::path& path, std::span<const std::string> expected,
                         std::span<const TableChoices::Condition> conditions) {
  std::error_code ignored;
  if (conditions.empty() || !is_regular_file(path, ignored) ||
      file_size(path, ignored) < 2 * head_bytes)
    return {read_bytes(path)};
  std::ifstream in(path, std::ios::binary);
  ThinnedFile file{std::string(head_bytes, '\0')};
  in.read(file.bytes.data(), head_bytes);
  file.bytes.resize(file.bytes.rfind('\n') + 1);
  RowThinner thinner(file.bytes, expected, conditions);
  if (!in || !thinner.is_active()) return {read_bytes(path)};

  in.seekg(std::ssize(file.bytes));
  auto number = static_cast<std::size_t>(std::ranges::count(file.bytes, '\n'));
  for (std::string line; std::getline(in, line); file.bytes += '\n') {
    ReadingWatch::step();
    if (const std::size_t earlier = thinner.stand_in_for(line, ++number)) {
      ++file.repeats[earlier];
    } else {
      file.bytes += line;
    }
    if (file.bytes.size() > largest_file)
      reject({path.string()}, "the chosen rows are larger than the limit of 1 GiB");
  }
  if (in.bad()) reject({path.string()}, "cannot read the file");
  return file;
}

}  // namespace fadeout
