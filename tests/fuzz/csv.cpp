// Any bytes as a table of observations: they are read, or refused with an InputError.
#include <cstdint>

#include "checks.hpp"
#include "scenario/tables/observation_readers.hpp"
#include "scenario/tables/summary_rows.hpp"
#include "scenario/text.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace fadeout;
  unless_refused([&] {
    const std::string text(reinterpret_cast<const char*>(data), size);
    if (!is_utf8(decode_text(text, "t.csv"))) __builtin_trap();
    Remarks remarks;
    TableChoices choices{.date_order = DateOrder(size % 3)};
    if (size % 5 == 0) choices.conditions.push_back({"site", {"1"}});
    InputTable table(
        text, "t.csv",
        expected_names(std::array{&observed::positive, &observed::cases}, time_names()), choices,
        remarks);
    for (std::size_t column = 0; column < table.header().size(); ++column) {
      unless_refused(
          [&] { warn_of_missing_codes(table, column, optional_numbers(table, column)); });
    }
    leave_out_summary_rows(table, time_columns(table));
    const std::vector<RowTime> times = row_times(
        table, {size % 7 > 0 ? std::optional(Date{}) : std::nullopt, 1000, size % 2 == 0});
    for (const RowTime& time : times) {
      if (time.first < 0 || time.last > max_days) return;
    }
    Observations observations;
    unless_refused([&] { read_surveys(table, times, table.take(observed::site_names), true); });
    CountReader counts(table, std::nullopt, size % 2 == 0);
    size % 11 < 5 ? counts.read_all(times, observations)
                  : read_count_series(table, times, {.has_ages = true}, counts, observations);
    table.report();
  });
  return 0;
}
