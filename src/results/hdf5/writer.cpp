#include "results/hdf5/writer.hpp"

#include <hdf5_hl.h>

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <system_error>

#include "results/hdf5/chunk_writer.hpp"
#include "results/hdf5/hdf5.hpp"

namespace fadeout {
namespace {

using hdf5::checked;
using hdf5::Handle;

constexpr unsigned in_order = H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED;

hid_t type_of(Element element) {
  if (element == Element::real) return H5T_NATIVE_DOUBLE;
  if (element == Element::short_real) return H5T_NATIVE_FLOAT;
  return element == Element::integer ? H5T_NATIVE_INT32 : H5T_NATIVE_INT8;
}

void attach(hid_t owner, const char* name, hid_t type, const void* value) {
  const Handle scalar(H5Screate(H5S_SCALAR));
  const Handle attribute(H5Acreate2(owner, name, type, scalar, H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(attribute, type, value));
}

void attach_text(hid_t owner, const char* name, const std::string& text) {
  const char* characters = text.c_str();
  if (!text.empty()) attach(owner, name, hdf5::text_type(), static_cast<const void*>(&characters));
}

}  // namespace

struct Hdf5Writer::State {
  struct Variable {
    Handle data_set;
    hid_t type = H5I_INVALID_HID;
    std::optional<ChunkWriter::DataSet> chunked;
    VariableSpec spec;
  };

  std::string path;
  Handle file;
  std::vector<Variable> variables;
  std::map<std::string, std::size_t> dimensions;
  ChunkWriter chunk_writer;  // declared last, so its threads end before the data sets close

  template <class F>
  auto attempt(const F& f) {
    try {
      errno = 0;
      return f();
    } catch (const hdf5::Failure& failure) {
      throw std::system_error(failure.error == 0 ? EIO : failure.error, std::generic_category(),
                              "cannot write " + path);
    }
  }

  Id create(const VariableSpec& spec, hid_t type, const std::vector<hsize_t>& shape) {
    const Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
    const Handle settings(H5Pcreate(H5P_DATASET_CREATE));
    checked(H5Pset_attr_creation_order(settings, in_order));
    checked(H5Pset_obj_track_times(settings, false));
    std::optional<ChunkWriter::DataSet> chunked;
    // Texts are stored outside their data set, where no filter reaches them. The bytes of a shard
    // have checksums of their own, and are read in small pieces.
    if (H5Tget_class(type) != H5T_STRING && (spec.element != Element::byte || shape.size() > 1) &&
        std::ranges::count(shape, 0) == 0) {
      chunked = chunk_writer.plan(settings, shape, H5Tget_size(type), spec.shuffle,
                                  spec.element == Element::byte);
    }
    const Handle link(H5Pcreate(H5P_LINK_CREATE));
    checked(H5Pset_char_encoding(link, H5T_CSET_UTF8));
    const std::string name = hdf5::link_name(spec.name);
    Handle data_set(H5Dcreate2(file, name.c_str(), type, space, link, settings, H5P_DEFAULT));
    attach_text(data_set, "long_name", spec.meaning);
    // xarray would convert the values if this were called "units".
    attach_text(data_set, "unit", spec.unit);
    if (spec.is_key) attach_text(data_set, "key", spec.name);
    if (spec.missing) attach(data_set, "missing_value", H5T_NATIVE_INT32, &*spec.missing);
    if (spec.fill) attach(data_set, "_FillValue", H5T_NATIVE_INT32, &*spec.fill);
    variables.push_back({std::move(data_set), type, std::move(chunked), spec});
    return {variables.size() - 1};
  }

  Id create_dimension(const VariableSpec& spec, hid_t type, std::uint64_t length) {
    const Id id = create(spec, type, {length});
    checked(H5DSset_scale(variables[id.index].data_set, spec.name.c_str()));
    dimensions[spec.name] = id.index;
    return id;
  }

  Id create_variable(const VariableSpec& spec, hid_t type) {
    std::vector<hsize_t> shape;
    shape.reserve(spec.dimensions.size());
    for (const std::string& dimension : spec.dimensions)
      shape.push_back(hdf5::shape_of(variables[dimensions.at(dimension)].data_set)[0]);
    const Id id = create(spec, type, shape);
    attach_dimensions(variables[id.index]);
    return id;
  }

  void attach_dimensions(const Variable& variable) {
    for (unsigned axis = 0; const std::string& dimension : variable.spec.dimensions)
      checked(H5DSattach_scale(variable.data_set, variables[dimensions.at(dimension)].data_set,
                               axis++));
  }

  void put_texts(Id id, std::span<const std::string> texts) {
    std::vector<const char*> pointers;
    pointers.reserve(texts.size());
    for (const std::string& text : texts) pointers.push_back(text.c_str());
    const auto& variable = variables[id.index];
    checked(H5Dwrite(variable.data_set, variable.type, H5S_ALL, H5S_ALL, H5P_DEFAULT,
                     static_cast<const void*>(pointers.data())));
    const std::int32_t checksum = hdf5::checksum_of(texts);
    attach(variable.data_set, hdf5::text_checksum, H5T_NATIVE_INT32, &checksum);
  }

  void write(Id id, Element element, std::uint64_t first, std::span<const std::byte> bytes) {
    attempt([&] {
      auto& variable = variables[id.index];
      if (variable.type != type_of(element)) throw hdf5::Failure{EINVAL};
      if (variable.chunked)
        return chunk_writer.write(variable.data_set, *variable.chunked, first, bytes);
      if (bytes.empty()) return;
      hdf5::for_each_box(variable.data_set, first, bytes.size(),
                         [&](hid_t in_memory, hid_t in_file, std::uint64_t before) {
                           checked(H5Dwrite(variable.data_set, variable.type, in_memory, in_file,
                                            H5P_DEFAULT, &bytes[before]));
                         });
    });
  }
};

Hdf5Writer::Hdf5Writer(const std::filesystem::path& path, const Compression& compression)
    : state_(new State{.path = path.string(), .chunk_writer{path, compression}}) {
  state_->attempt([&] {
    const Handle access = hdf5::file_access();
    const Handle settings(H5Pcreate(H5P_FILE_CREATE));
    checked(H5Pset_link_creation_order(settings, in_order));
    checked(H5Pset_attr_creation_order(settings, in_order));
    checked(H5Pset_obj_track_times(settings, false));
    checked(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V110));
    state_->file = Handle(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, settings, access));
    // Version 1.10 gives the index of chunks checksums too. The file's head keeps the older form,
    // in which a program that has it open to write does not shut all others out.
    checked(H5Fset_libver_bounds(state_->file, H5F_LIBVER_V110, H5F_LIBVER_V110));
  });
  set_attribute("format_version", format_version);
  set_attribute("fadeout_version", FADEOUT_VERSION);
}

Hdf5Writer::~Hdf5Writer() = default;

Hdf5Writer::Id Hdf5Writer::add_dimension(const VariableSpec& coordinate, std::uint64_t length) {
  return state_->attempt(
      [&] { return state_->create_dimension(coordinate, type_of(coordinate.element), length); });
}

void Hdf5Writer::add_dimension(const VariableSpec& coordinate, std::span<const std::string> names) {
  state_->attempt([&] {
    const Handle type = hdf5::text_type();
    state_->put_texts(state_->create_dimension(coordinate, type, names.size()), names);
  });
}

Hdf5Writer::Id Hdf5Writer::add_variable(const VariableSpec& variable) {
  return state_->attempt(
      [&] { return state_->create_variable(variable, type_of(variable.element)); });
}

void Hdf5Writer::add_texts(const VariableSpec& variable, std::span<const std::string> texts) {
  state_->attempt([&] {
    const Handle type = hdf5::text_type();
    state_->put_texts(state_->create_variable(variable, type), texts);
  });
}

// The data set is made as large as it may get, which takes no room, and is cut down at the end.
Hdf5Writer::Id Hdf5Writer::add_bytes(const VariableSpec& variable, std::uint64_t most) {
  return state_->attempt([&] {
    return state_->create(variable, H5T_NATIVE_INT8, {most / page_bytes + 1, page_bytes});
  });
}

void Hdf5Writer::end_bytes(Id variable, std::uint64_t size) {
  const std::array<hsize_t, 2> shape{
      add_pages(VariableSpec(state_->variables[variable.index].spec), size), page_bytes};
  state_->attempt([&] {
    auto& own = state_->variables[variable.index];
    state_->chunk_writer.flush(own.data_set, own.chunked.value());
    state_->chunk_writer.drain();
    checked(H5Dset_extent(own.data_set, shape.data()));
    state_->attach_dimensions(own);
  });
}

Hdf5Writer::Id Hdf5Writer::id_of(const std::string& name) const {
  const auto& all = state_->variables;
  const auto found = std::ranges::find(all, name, [](const auto& one) { return one.spec.name; });
  if (found == all.end()) throw std::logic_error("there is no data set " + name);
  return {static_cast<std::size_t>(found - all.begin())};
}

void Hdf5Writer::write_elements(Id variable, Element element, std::uint64_t first,
                                std::span<const std::byte> bytes) {
  state_->write(variable, element, first, bytes);
}

void Hdf5Writer::set_attribute(const std::string& name, const Attribute& value) {
  state_->attempt([&, file = hid_t{state_->file}] {
    if (const auto* text = std::get_if<std::string>(&value)) attach_text(file, name.c_str(), *text);
    if (const auto* whole = std::get_if<int>(&value))
      attach(file, name.c_str(), H5T_NATIVE_INT, whole);
    if (const auto* real = std::get_if<double>(&value)) {
      attach(file, name.c_str(), H5T_NATIVE_DOUBLE, real);
    }
  });
}

void Hdf5Writer::close() {
  state_->attempt([&] {
    for (auto& variable : state_->variables) {
      if (variable.chunked) state_->chunk_writer.flush(variable.data_set, *variable.chunked);
    }
    state_->chunk_writer.drain();
    checked(H5Fflush(state_->file, H5F_SCOPE_LOCAL));
    state_->variables.clear();
    checked(H5Fclose(state_->file.release()));
  });
}

}  // namespace fadeout
