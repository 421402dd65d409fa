#include "parallel/output_lock.hpp"

#include <unistd.h>

namespace fadeout {

OutputLock::OutputLock(const std::filesystem::path& target, const std::filesystem::path& output)
    : path_(path_of(target)), file_(open_locked(path_, LockKind::fcntl, output)) {}

// The name goes first, so that no other process can lock a file that is about to lose its name.
OutputLock::~OutputLock() {
  unlink(path_.c_str());
  close(file_.descriptor);
}

std::optional<std::string> OutputLock::warning() const {
  if (file_.is_locked) return std::nullopt;
  return path_.string() +
         ": this file system has no locks, so a second run on this output could go unnoticed";
}

}  // namespace fadeout
