#include "results/hdf5/reader.hpp"

#include <fstream>
#include <map>
#include <system_error>

#include "results/hdf5/chunk_grid.hpp"
#include "results/hdf5/compression.hpp"
#include "results/hdf5/hdf5.hpp"
#include "results/sink.hpp"
#include "scenario/diagnostics.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

using hdf5::checked;
using hdf5::Handle;

std::string take_text(char* characters) {
  std::string text = characters == nullptr ? "" : characters;
  H5free_memory(characters);
  return text;
}

/// Each open data set keeps the chunks that it inflated last, so that small reads of one chunk, or
/// reads that alternate between a few, inflate each once.
void keep_recent_chunks(hid_t access) {
  constexpr std::size_t hash_buckets = 521;
  constexpr double evict_least_recent = 0;
  checked(H5Pset_cache(access, 0, hash_buckets, 8 * Compression{}.chunk_bytes, evict_least_recent));
}

}  // namespace

struct Hdf5Reader::State {
  std::string path;
  Handle file;
  std::map<std::string, Handle> open;

  template <class F>
  auto attempt(const std::string& what, const F& f) const {
    try {
      return f();
    } catch (const hdf5::Failure&) {
      reject({path}, "cannot read '{}': the file is damaged or incomplete", what);
    }
  }

  hid_t data_set(const std::string& name) {
    Handle& handle = open[name];
    if (handle >= 0) return handle;
    const std::string link = hdf5::link_name(name);
    if (H5Lexists(file, link.c_str(), H5P_DEFAULT) <= 0) {
      reject({path}, "the file has no data set '{}'", name);
    }
    return handle = Handle(H5Dopen2(file, link.c_str(), H5P_DEFAULT));
  }

  template <class T>
  void read(const std::string& name, hid_t type, std::uint64_t first, std::span<T> out) {
    attempt(name, [&] {
      const hid_t own = data_set(name);
      hdf5::for_each_box(own, first, out.size(),
                         [&](hid_t in_memory, hid_t in_file, std::uint64_t before) {
                           checked(H5Dread(own, type, in_memory, in_file, H5P_DEFAULT,
                                           static_cast<void*>(&out[before])));
                         });
    });
  }
};

Hdf5Reader::Hdf5Reader(const std::filesystem::path& path) : state_(new State{path.string()}) {
  const Where where{path.string()};
  const Handle access = hdf5::file_access();
  keep_recent_chunks(access);
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) {
    reject(where, "cannot read this file: {}", error ? error.message() : "it is not a plain file");
  }
  if (!std::ifstream(path)) {
    reject(where, "cannot read this file: {}", std::generic_category().message(errno));
  }
  if (H5Fis_hdf5(path.c_str()) <= 0)
    reject(where,
           "this is not a fadeout result: it is not an HDF5 file, such as `fadeout run` writes");
  errno = 0;
  const hid_t file = H5Fopen(path.c_str(), H5F_ACC_RDONLY, access);
  const bool is_taken = errno == EWOULDBLOCK;
  if (file < 0 && (is_taken || errno == ENOSYS || errno == ENOLCK || errno == EOPNOTSUPP)) {
    throw Hdf5LockError(fmt::format(
        "{}: {}; set HDF5_USE_FILE_LOCKING=FALSE to read it all the same", where.text(),
        is_taken ? "another program has this file locked" : "this file system has no locks"));
  }
  if (file < 0)
    reject(where, "this HDF5 file is truncated or damaged; copy it again, or run again");
  state_->file = Handle(file);

  const std::optional<double> version = parse_number(find_attribute("format_version").value_or(""));
  const std::optional<std::string> writer = find_attribute("fadeout_version");
  if (version > format_version) {
    reject(where, "this file has format {}, which is newer than this fadeout's, {}; update fadeout",
           number_text(version.value_or(0)), format_version);
  }
  if (!(version >= 1) || !writer) reject(where, "this HDF5 file is not a fadeout result");
}

Hdf5Reader::Hdf5Reader(Hdf5Reader&&) noexcept = default;
Hdf5Reader& Hdf5Reader::operator=(Hdf5Reader&&) noexcept = default;
Hdf5Reader::~Hdf5Reader() = default;

std::shared_ptr<const ResultSource> Hdf5Reader::open_whole(const std::filesystem::path& path) {
  Hdf5Reader reader(path);
  if (const std::optional<std::string> shard = reader.find_attribute("shard")) {
    reject({path.string()}, "this is shard {} of a study; join the shards with `fadeout merge`",
           *shard);
  }
  return std::make_shared<Hdf5Reader>(std::move(reader));
}

std::string Hdf5Reader::path() const { return state_->path; }

std::vector<std::string> Hdf5Reader::names() const {
  std::vector<std::string> names;
  const auto add = [](hid_t, const char* link, const H5L_info_t*, void* list) -> herr_t {
    static_cast<std::vector<std::string>*>(list)->push_back(hdf5::name_of_link(link));
    return 0;
  };
  // A tool that rewrites the file may drop the order of creation.
  if (H5Literate(state_->file, H5_INDEX_CRT_ORDER, H5_ITER_INC, nullptr, add, &names) < 0) {
    names.clear();
    state_->attempt("/", [&] {
      checked(H5Literate(state_->file, H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &names));
    });
  }
  return names;
}

bool Hdf5Reader::has(const std::string& name) const {
  return H5Lexists(state_->file, hdf5::link_name(name).c_str(), H5P_DEFAULT) > 0;
}

std::vector<std::size_t> Hdf5Reader::shape(const std::string& name) const {
  const auto shape = state_->attempt(name, [&] { return hdf5::shape_of(state_->data_set(name)); });
  return {shape.begin(), shape.end()};
}

std::uint64_t Hdf5Reader::chunk_end(const std::string& name, std::uint64_t element) const {
  return state_->attempt(name, [&] {
    const hid_t data_set = state_->data_set(name);
    const Handle settings(H5Dget_create_plist(data_set));
    if (H5Pget_layout(settings) != H5D_CHUNKED) return element + 1;
    const std::vector<hsize_t> shape = hdf5::shape_of(data_set);
    std::vector<hsize_t> sides(shape.size());
    checked(H5Pget_chunk(settings, static_cast<int>(sides.size()), sides.data()));
    const auto grid = ChunkGrid::stored({shape.begin(), shape.end()}, {sides.begin(), sides.end()});
    return grid ? grid->extent(grid->chunk_of(element)).end : element + 1;
  });
}

std::vector<double> Hdf5Reader::numbers(const std::string& name, std::uint64_t first,
                                        std::uint64_t count) const {
  std::vector<double> values(count);
  state_->read(name, H5T_NATIVE_DOUBLE, first, std::span(values));
  return values;
}

std::vector<std::string> Hdf5Reader::texts(const std::string& name) const {
  std::vector<char*> raw(length(name));
  state_->read(name, hdf5::text_type(), 0, std::span(raw));
  std::vector<std::string> texts;
  texts.reserve(raw.size());
  for (char* characters : raw) texts.push_back(take_text(characters));
  state_->attempt(name, [&] {
    const hid_t data_set = state_->data_set(name);
    if (checked(H5Aexists(data_set, hdf5::text_checksum)) == 0) return;
    std::int32_t stored = 0;
    checked(H5Aread(Handle(H5Aopen(data_set, hdf5::text_checksum, H5P_DEFAULT)), H5T_NATIVE_INT32,
                    &stored));
    if (stored != hdf5::checksum_of(texts)) throw hdf5::Failure{0};
  });
  return texts;
}

void Hdf5Reader::read_bytes(const std::string& name, std::uint64_t first,
                            std::span<std::byte> bytes) const {
  // Released shards have unsigned bytes. Reading with the file's own type converts none.
  const bool is_signed = state_->attempt(name, [&] {
    return H5Tget_sign(hdf5::Handle(H5Dget_type(state_->data_set(name)))) == H5T_SGN_2;
  });
  state_->read(name, is_signed ? H5T_NATIVE_INT8 : H5T_NATIVE_UINT8, first, bytes);
}

std::optional<std::string> Hdf5Reader::find_attribute(const std::string& name) const {
  return state_->attempt(name, [&]() -> std::optional<std::string> {
    if (checked(H5Aexists(state_->file, name.c_str())) == 0) return std::nullopt;
    const Handle attribute(H5Aopen(state_->file, name.c_str(), H5P_DEFAULT));
    const Handle type(H5Aget_type(attribute));
    if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1) throw hdf5::Failure{0};
    if (H5Tget_class(type) != H5T_STRING) {
      double number = 0;
      checked(H5Aread(attribute, H5T_NATIVE_DOUBLE, &number));
      return number_text(number);
    }
    if (H5Tis_variable_str(type) > 0) {
      char* characters = nullptr;
      checked(H5Aread(attribute, type, static_cast<void*>(&characters)));
      return take_text(characters);
    }
    std::vector<char> characters(H5Tget_size(type) + 1);
    checked(H5Aread(attribute, type, characters.data()));
    return characters.data();
  });
}

}  // namespace fadeout
