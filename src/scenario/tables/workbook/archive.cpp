#include "scenario/tables/workbook/archive.hpp"

#include <expat.h>
#include <malloc.h>
#include <zip.h>

#include <cstdlib>
#include <exception>
#include <vector>

#include "scenario/diagnostics.hpp"

namespace fadeout {
namespace {

std::string_view without_namespace(std::string_view name) {
  return name.substr(name.rfind(':') + 1);
}

/// Gives Expat a fixed allowance of memory. It keeps every open tag and the whole of the current
/// one, so this also bounds their depth and length.
class ParserMemory {
 public:
  static void* resize(void* block, std::size_t size) {
    const std::size_t others = used - malloc_usable_size(block);
    if (size > allowance || others + size > allowance) return nullptr;
    void* resized = std::realloc(block, std::max<std::size_t>(size, 1));
    if (resized != nullptr) used = others + malloc_usable_size(resized);
    return resized;
  }

  static void* allocate(std::size_t size) { return resize(nullptr, size); }

  static void release(void* block) {
    used -= malloc_usable_size(block);
    std::free(block);
  }

 private:
  static constexpr std::size_t allowance = std::size_t{16} << 20;
  static inline thread_local std::size_t used = 0;
};

/// Passes Expat's calls on to a listener. An exception must not cross Expat, which is written in C.
class XmlParser {
 public:
  explicit XmlParser(XmlListener& listener) : listener_(listener) {
    static constexpr XML_Memory_Handling_Suite memory{ParserMemory::allocate, ParserMemory::resize,
                                                      ParserMemory::release};
    parser_.reset(XML_ParserCreate_MM(nullptr, &memory, nullptr));
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void* self, const char* name, const char** attributes) {
          tell(self, [&](XmlListener& own) { own.open(XmlTag(name, attributes)); });
        },
        [](void* self, const char* name) {
          tell(self, [&](XmlListener& own) { own.close(without_namespace(name)); });
        });
    XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* piece, int size) {
      tell(self, [&](XmlListener& own) { own.text({piece, static_cast<std::size_t>(size)}); });
    });
    // A document type can define entities that expand without bound. No workbook has one.
    XML_SetStartDoctypeDeclHandler(parser_.get(),
                                   [](void* self, const char*, const char*, const char*, int) {
                                     static_cast<XmlParser*>(self)->stop();
                                   });
  }

  /// Takes the next bytes, or none at the end. Returns false if they are not well-formed XML.
  bool parse(std::string_view bytes) {
    const XML_Status status = XML_Parse(parser_.get(), bytes.data(), static_cast<int>(bytes.size()),
                                        bytes.empty() ? 1 : 0);
    if (failure_) std::rethrow_exception(failure_);
    return status == XML_STATUS_OK;
  }

 private:
  template <class Call>
  static void tell(void* self, const Call& call) {
    auto& own = *static_cast<XmlParser*>(self);
    try {
      if (!own.failure_) call(own.listener_);
    } catch (...) {
      own.failure_ = std::current_exception();
      own.stop();
    }
  }

  void stop() { XML_StopParser(parser_.get(), XML_FALSE); }

  XmlListener& listener_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{nullptr, XML_ParserFree};
  std::exception_ptr failure_;
};

}  // namespace

XmlTag::XmlTag(const char* name, const char** attributes)
    : name_(without_namespace(name)), attributes_(attributes) {}

std::string_view XmlTag::operator[](std::string_view attribute) const {
  for (const char** pair = attributes_; pair[0] != nullptr; pair += 2) {
    const std::string_view name = pair[0];
    if (without_namespace(name) == attribute && !name.starts_with("xmlns")) return pair[1];
  }
  return {};
}

bool XmlTag::is_true(std::string_view attribute) const {
  const std::string_view value = (*this)[attribute];
  return value == "1" || value == "true";
}

WorkbookArchive::WorkbookArchive(std::string_view bytes, std::string source)
    : source_(std::move(source)), archive_(nullptr, zip_discard) {
  zip_source_t* buffer = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  if (buffer == nullptr) throw std::bad_alloc();
  archive_.reset(zip_open_from_source(buffer, ZIP_RDONLY, nullptr));
  if (archive_) return;
  zip_source_free(buffer);
  refuse_as_damaged("it cannot be unpacked");
}

bool WorkbookArchive::has(const std::string& part) const {
  return zip_name_locate(archive_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
}

void WorkbookArchive::read(const std::string& part, XmlListener& listener) {
  zip_stat_t stated;
  if (zip_stat(archive_.get(), part.c_str(), ZIP_FL_NOCASE, &stated) != 0)
    refuse_as_damaged(part + " is missing");
  if (stated.size > largest_workbook - unpacked_) refuse_as_too_large();
  unpacked_ += stated.size;

  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen_index(archive_.get(), stated.index, 0), zip_fclose);
  if (!file) refuse_as_damaged(part + " cannot be unpacked");
  XmlParser parser(listener);
  std::vector<char> chunk(std::size_t{1} << 18);
  for (std::size_t left = stated.size;;) {
    // A failure, such as a wrong checksum, is -1, which then counts as more than is left.
    const auto size = static_cast<std::size_t>(zip_fread(file.get(), chunk.data(), chunk.size()));
    if (size > left) refuse_as_damaged(part + " cannot be unpacked");
    if (!parser.parse({chunk.data(), size})) refuse_as_damaged(part + " cannot be read as XML");
    if (size == 0) return;
    left -= size;
  }
}

void WorkbookArchive::charge(std::size_t bytes) {
  if (bytes > largest_workbook - charged_) refuse_as_too_large();
  charged_ += bytes;
}

void WorkbookArchive::refuse_as_damaged(std::string_view why) const {
  reject({source_}, "this workbook is damaged: {}; save it again, or save the sheet as CSV", why);
}

void WorkbookArchive::refuse_as_too_large() const {
  reject({source_}, "this workbook unpacks to more than the limit of {} MiB; save the sheet as CSV",
         largest_workbook >> 20);
}

}  // namespace fadeout
