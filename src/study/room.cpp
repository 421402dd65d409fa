#include "study/room.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>

#include "parallel/control_groups.hpp"
#include "parallel/file.hpp"
#include "scenario/text.hpp"

namespace fadeout {

std::optional<std::string> lack_of_memory(double bytes) {
  rlimit own{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &own);
  const double installed =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  const double limit =
      std::min({installed, static_cast<double>(own.rlim_cur), find_memory_limit()});
  if (bytes <= limit) return std::nullopt;
  return fmt::format(
      "the study needs about {}B of memory, but only {}B can be used here; use fewer threads, a "
      "smaller population or a larger machine",
      amount_text(bytes), amount_text(limit));
}

std::optional<std::string> lack_of_disk(double file_bytes, const std::filesystem::path& output) {
  std::error_code error;
  const std::filesystem::path folder = absolute(behind_links(output), error).parent_path();
  const std::filesystem::space_info disk = space(folder, error);
  // Some network file systems report a size of 0.
  if (error || disk.capacity == 0 || file_bytes <= static_cast<double>(disk.available))
    return std::nullopt;
  return fmt::format(
      "the result takes about {}B, but the disk of {} has only {}B free; write it elsewhere, or "
      "store less with output.replicates = false or a larger output.every",
      amount_text(file_bytes), folder.string(), amount_text(static_cast<double>(disk.available)));
}

}  // namespace fadeout
