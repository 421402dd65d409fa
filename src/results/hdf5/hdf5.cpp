#include "results/hdf5/hdf5.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>

#include "results/hdf5/startup.hpp"
#include "scenario/text.hpp"

namespace fadeout::hdf5 {

Handle file_access() {
  start_hdf5();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
  // HDF5's locks fail on some NFS and Lustre mounts, and a file under its final name never changes.
  checked(H5Pset_file_locking(access, false, true));
  checked(H5Pset_sieve_buf_size(access, 0));
  return access;
}

std::string link_name(const std::string& name) {
  return replaced(replaced(name, "%2", "%252"), "/", "%2F");
}

std::string name_of_link(const std::string& link) {
  return replaced(replaced(link, "%2F", "/"), "%252", "%2");
}

std::int32_t checksum_of(std::span<const std::string> texts) {
  uLong sum = 0;
  for (const std::string& text : texts)
    sum = crc32_z(sum, reinterpret_cast<const Bytef*>(text.c_str()), text.size() + 1);
  return static_cast<std::int32_t>(sum);
}

Handle text_type() {
  Handle type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, H5T_VARIABLE));
  checked(H5Tset_cset(type, H5T_CSET_UTF8));
  return type;
}

std::vector<hsize_t> shape_of(hid_t data_set) {
  const Handle space(H5Dget_space(data_set));
  std::vector<hsize_t> shape(static_cast<std::size_t>(checked(H5Sget_simple_extent_ndims(space))));
  checked(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  return shape;
}

void for_each_box(hid_t data_set, std::uint64_t first, std::uint64_t count,
                  const std::function<void(hid_t, hid_t, std::uint64_t)>& transfer) {
  const std::vector<hsize_t> shape = shape_of(data_set);
  hsize_t size = 1;
  for (const hsize_t length : shape) size *= length;
  if (shape.empty() || first > size || count > size - first) throw Failure{0};

  const Handle in_file(H5Dget_space(data_set));
  std::vector<hsize_t> corner(shape.size());
  std::vector<hsize_t> sides(shape.size());
  for (std::uint64_t done = 0; done < count;) {
    // The box runs along the outermost axis on which whole steps are left, and covers all the inner
    // axes.
    hsize_t stride = size;
    hsize_t volume = 0;
    for (std::size_t axis = 0; axis < shape.size(); ++axis) {
      stride /= shape[axis];
      corner[axis] = (first + done) / stride % shape[axis];
      sides[axis] = volume == 0 ? 1 : shape[axis];
      if (volume > 0 || (first + done) % stride != 0 || stride > count - done) continue;
      sides[axis] = std::min((count - done) / stride, shape[axis] - corner[axis]);
      volume = sides[axis] * stride;
    }
    checked(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, corner.data(), nullptr, sides.data(),
                                nullptr));
    transfer(Handle(H5Screate_simple(static_cast<int>(sides.size()), sides.data(), nullptr)),
             in_file, done);
    done += volume;
  }
}

}  // namespace fadeout::hdf5
