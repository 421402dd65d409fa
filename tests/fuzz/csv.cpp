// Any bytes as a table: they are read, or refused with an InputError.
#include <cstdint>

#include "scenario/cells.hpp"
#include "scenario/text.hpp"

namespace {

template <class F>
void unless_refused(const F& f) {
  try {
    f();
  } catch (const fadeout::InputError&) {
    return;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace fadeout;
  unless_refused([&] {
    const std::string text = decode_text({reinterpret_cast<const char*>(data), size}, "t.csv");
    if (!is_utf8(text)) __builtin_trap();
    Csv table(text, "t.csv", time_columns());
    for (std::size_t column = 0; column < table.header().size(); ++column) {
      unless_refused([&] { static_cast<void>(optional_numbers(table, column)); });
    }
    unless_refused([&] { static_cast<void>(row_days(table, Date{}, DateOrder(size % 3))); });
    table.keep_rows(0, "1");
  });
  return 0;
}
