#include "cli/status_file.hpp"

#include <fstream>

#include "cli/console.hpp"
#include "cli/text_file.hpp"
#include "scenario/diagnostics.hpp"

namespace fadeout {
namespace {

void refuse_other_content(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!is_regular_file(path, ignored)) return;
  constexpr std::size_t longest_status = 3;
  std::string start(longest_status + 1, '\0');
  start.resize(
      static_cast<std::size_t>(std::ifstream(path).read(start.data(), std::ssize(start)).gcount()));
  if (start.size() > longest_status ||
      start.find_first_not_of("0123456789\n") != std::string::npos) {
    reject({path.string()},
           "this file holds more than an exit status; choose another --status-file");
  }
}

}  // namespace

void clear_status_file(const std::filesystem::path& path) {
  refuse_other_content(path);
  check_writable(path);
  std::filesystem::remove(path);
}

void write_status_file(const std::filesystem::path& path, int status) {
  try {
    refuse_other_content(path);
    write_text_file(path, [&](std::FILE* out) { put(fmt::format("{}\n", status), out); });
  } catch (const std::exception& error) {
    tell(std::string("warning: ") + error.what());
  }
}

}  // namespace fadeout
