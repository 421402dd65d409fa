#include "parallel/file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "scenario/diagnostics.hpp"

namespace fadeout {
namespace {

namespace fs = std::filesystem;

bool is_on_smb(const fs::path& path) {
  constexpr std::uint32_t cifs = 0xFF534D42;
  constexpr std::uint32_t smb2 = 0xFE534D42;
  struct statfs status {};
  if (statfs(path.c_str(), &status) != 0) return false;
  const auto type = static_cast<std::uint32_t>(status.f_type);
  return type == cifs || type == smb2;
}

/// Returns the file that the rename must replace, following any link. Rejects a folder or a device.
fs::path replaceable(const fs::path& output) {
  std::error_code ignored;
  const fs::file_status status = fs::status(output, ignored);
  if (!output.has_filename() || (fs::exists(status) && !fs::is_regular_file(status))) {
    reject({output.string()}, "this is not a plain file; name the file to write");
  }
  return behind_links(output);
}

}  // namespace

fs::path behind_links(const fs::path& path) {
  constexpr int max_links = 40;  // as in Linux
  std::error_code ignored;
  fs::path target = path;
  for (int links = 0; fs::is_symlink(target, ignored); ++links) {
    if (links == max_links) reject({path.string()}, "this link leads in a circle");
    target = target.parent_path() / fs::read_symlink(target);
  }
  return target;
}

LockedFile::LockedFile(fs::path path, const fs::path& output)
    : path_(std::move(path)), descriptor_(open_locked(path_, LockKind::flock, output).descriptor) {}

LockedFile::~LockedFile() { close(descriptor_); }

void LockedFile::unlock() const { flock(descriptor_, LOCK_UN); }

void LockedFile::check(bool succeeded, const char* verb) const {
  if (succeeded) return;
  const int error = errno;
  throw std::system_error(error, std::generic_category(),
                          fmt::format("cannot {} {}", verb, path_.string()));
}

std::uint64_t LockedFile::size() const {
  struct stat status {};
  check(fstat(descriptor_, &status) == 0, "read");
  return static_cast<std::uint64_t>(status.st_size);
}

void LockedFile::read(std::uint64_t offset, std::span<std::byte> bytes) const {
  for (std::size_t done = 0; done < bytes.size();) {
    errno = EIO;  // This is the error if the file ends early.
    const ssize_t count =
        pread(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    check(count > 0 || errno == EINTR, "read");
    if (count > 0) done += static_cast<std::size_t>(count);
  }
}

void LockedFile::write(std::uint64_t offset, std::span<const std::byte> bytes) const {
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count =
        pwrite(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    check(count > 0 || errno == EINTR, "write");
    if (count > 0) done += static_cast<std::size_t>(count);
  }
}

void LockedFile::truncate(std::uint64_t size) const {
  check(ftruncate(descriptor_, static_cast<off_t>(size)) == 0, "write");
}

void LockedFile::start_sync() const {
#ifdef __linux__
  sync_file_range(descriptor_, 0, 0, SYNC_FILE_RANGE_WRITE);
#endif
}

void LockedFile::sync() const { check(fsync(descriptor_) == 0 || errno == EINVAL, "write"); }

AtomicOutputFile::AtomicOutputFile(const fs::path& output)
    : output_(replaceable(output)),
      lock_(output_, output),
      file_(output_.string() + ".partial", output) {
  // On SMB an flock blocks writing through any other descriptor, even in this process.
  if (is_on_smb(file_.path())) file_.unlock();
  if (file_.size() > 0) file_.truncate(0);
}

AtomicOutputFile::~AtomicOutputFile() {
  if (!published_) unlink(file_.path().c_str());
}

void AtomicOutputFile::publish() {
  file_.sync();
  fs::rename(file_.path(), output_);
  published_ = true;
  // The new name must be on the disk before the journal is removed.
  const int folder = open(fs::absolute(output_).parent_path().c_str(), O_RDONLY | O_CLOEXEC);
  if (folder < 0) return;
  fsync(folder);
  close(folder);
}

}  // namespace fadeout
