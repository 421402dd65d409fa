// The HDF5 helpers that the writer and the reader share. Only this folder includes them.
#pragma once

#include <hdf5.h>

#include <cerrno>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace fadeout::hdf5 {

/// A call that failed, with the system's error if there was one.
struct Failure {
  int error;
};

/// Passes on what a call returned, or throws Failure.
template <class T>
T checked(T result) {
  if (result < 0) throw Failure{errno};
  return result;
}

/// Owns an identifier of any kind.
class Handle {
 public:
  Handle() = default;
  explicit Handle(hid_t id) : id_(checked(id)) {}
  Handle(Handle&& other) noexcept : id_(other.release()) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  operator hid_t() const { return id_; }  // NOLINT(google-explicit-constructor)
  hid_t release() { return std::exchange(id_, H5I_INVALID_HID); }

 private:
  hid_t id_ = H5I_INVALID_HID;
};

/// Readies the library, and returns the settings that every file is opened with.
Handle file_access();

/// Returns the HDF5 name for a key. A user's key may hold a slash, which HDF5 would take for a
/// group, so it is stored as %2F.
std::string link_name(const std::string& name);
std::string name_of_link(const std::string& link);

/// Returns the type of variable-length UTF-8 strings.
Handle text_type();

std::vector<hsize_t> shape_of(hid_t data_set);

/// Cuts the elements from `first`, in row-major order, into boxes. For each it calls
/// transfer(memory space, file space, elements before it).
void for_each_box(hid_t data_set, std::uint64_t first, std::uint64_t count,
                  const std::function<void(hid_t, hid_t, std::uint64_t)>& transfer);

/// The attribute of a data set of texts that holds checksum_of() them.
inline constexpr const char* text_checksum = "crc32";
std::int32_t checksum_of(std::span<const std::string> texts);

}  // namespace fadeout::hdf5
