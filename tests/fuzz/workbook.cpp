// Any bytes as the parts of a workbook: they are read, or refused with an InputError.
//
// Changed bytes would never pass an archive's checksums. So the input holds the parts as they are,
// with a line of "---" between them, and is packed here.
#include <zip.h>

#include <array>
#include <cstdint>

#include "checks.hpp"
#include "scenario/tables/cells.hpp"
#include "scenario/text.hpp"

namespace {

constexpr std::array parts{"xl/sheet.xml",
                           "xl/styles.xml",
                           "xl/texts.xml",
                           "xl/workbook.xml",
                           "xl/_rels/workbook.xml.rels",
                           "_rels/.rels"};

std::string packed(std::string_view input) {
  constexpr std::string_view divider = "\n---\n";
  zip_source_t* buffer = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(buffer);
  zip_t* archive = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
  for (const char* part : parts) {
    const std::string_view text = input.substr(0, input.find(divider));
    input.remove_prefix(std::min(text.size() + divider.size(), input.size()));
    const zip_int64_t index =
        zip_file_add(archive, part, zip_source_buffer(archive, text.data(), text.size(), 0), 0);
    zip_set_file_compression(archive, static_cast<zip_uint64_t>(index), ZIP_CM_STORE, 0);
  }
  zip_close(archive);
  zip_stat_t stated;
  zip_source_stat(buffer, &stated);
  std::string bytes(stated.size, '\0');
  zip_source_open(buffer);
  zip_source_read(buffer, bytes.data(), bytes.size());
  zip_source_close(buffer);
  zip_source_free(buffer);
  return bytes;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace fadeout;
  unless_refused([&] {
    Remarks remarks;
    const InputTable table(packed({reinterpret_cast<const char*>(data), size}), "t.xlsx",
                           std::vector<std::string>{"name"}, {.sheet = size % 3 == 0 ? "1" : ""},
                           remarks);
    for (std::size_t column = 0; column < table.header().size(); ++column) {
      for (std::size_t row = 0; row < table.rows(); ++row) {
        if (!is_utf8(table.cell(row, column))) __builtin_trap();
      }
      unless_refused([&] { optional_numbers(table, column); });
    }
    table.report();
  });
  return 0;
}
