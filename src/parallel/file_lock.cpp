#include "parallel/file_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "scenario/diagnostics.hpp"

namespace fadeout {
namespace {

namespace fs = std::filesystem;

bool still_has_name(int descriptor, const fs::path& path) {
  struct stat open {};
  struct stat named {};
  return fstat(descriptor, &open) == 0 && stat(path.c_str(), &named) == 0 &&
         open.st_dev == named.st_dev && open.st_ino == named.st_ino;
}

bool try_lock(int descriptor, LockKind kind) {
  if (kind == LockKind::flock) return flock(descriptor, LOCK_EX | LOCK_NB) == 0;
  struct flock whole_file {};
  whole_file.l_type = F_WRLCK;
  whole_file.l_whence = SEEK_SET;
  // The first kind also keeps out this process's other threads, but not every system has it.
  return fcntl(descriptor, F_OFD_SETLK, &whole_file) == 0 ||
         (errno == EINVAL && fcntl(descriptor, F_SETLK, &whole_file) == 0);
}

[[noreturn]] void report_failure_to_open(const fs::path& path, const fs::path& output) {
  const std::error_code error(errno, std::generic_category());
  if (error.value() == ENOSPC || error.value() == EDQUOT) {
    throw std::system_error(error, "cannot create " + path.string());
  }
  if (std::error_code ignored; exists(symlink_status(path, ignored))) {
    reject({output.string()}, "cannot open '{}': {}", path.string(), error.message());
  }
  reject({output.string()}, "cannot write in the folder '{}': {}",
         path.has_parent_path() ? path.parent_path().string() : ".", error.message());
}

}  // namespace

OpenedFile open_locked(const fs::path& path, LockKind kind, const fs::path& output) {
  for (;;) {
    const int descriptor = open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (descriptor < 0) report_failure_to_open(path, output);
    const bool is_locked = try_lock(descriptor, kind);
    const bool is_taken = !is_locked && (errno == EWOULDBLOCK || errno == EACCES);
    // The last holder may have removed the file between our opening and our locking it.
    if (!is_taken && still_has_name(descriptor, path)) return {descriptor, is_locked};
    close(descriptor);
    if (is_taken)
      reject({output.string()}, "another process is writing this file; wait for it to end");
  }
}

}  // namespace fadeout
