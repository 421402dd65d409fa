#include <numeric>

#include "random/stream.hpp"
#include "results/cursor.hpp"
#include "results/hdf5/reader.hpp"
#include "results/hdf5/writer.hpp"
#include "support/catch.hpp"

namespace fadeout::test {

TEST_CASE("stretches that are written in any order read back from anywhere", "[results]") {
  const Scratch folder;
  Stream stream({1}, Purpose::design);
  const std::string name = "a/b%2F.c";
  for (int trial = 0; trial < 30; ++trial) {
    const std::vector<std::size_t> shape{1 + stream.below(5), 1 + stream.below(7),
                                         1 + stream.below(9)};
    std::vector<double> values(shape[0] * shape[1] * shape[2]);
    std::iota(values.begin(), values.end(), trial);
    {
      Hdf5Writer file(folder / "f.h5");
      for (std::size_t axis = 0; axis < 3; ++axis)
        file.add_dimension({std::string(axis + 1, 'x')}, shape[axis]);
      const Hdf5Writer::Id id = file.add_variable({name, {"x", "xx", "xxx"}});
      for (std::size_t end = values.size(); end > 0;) {
        const std::size_t first = stream.below(end);
        const std::size_t middle = first + stream.below(end - first);
        file.write(id, first, std::span(values).subspan(first, middle - first));
        file.write(id, middle,
                   std::span(values).subspan(middle, std::exchange(end, first) - middle));
      }
      file.close();
    }
    const Hdf5Reader file(folder / "f.h5");
    REQUIRE(file.names().back() == name);
    REQUIRE(file.shape(name) == shape);
    REQUIRE(file.numbers(name) == values);
    Cursor cursor(file, name, 11);
    for (int read = 0; read < 20; ++read) {
      const std::size_t at = stream.below(values.size());
      REQUIRE(cursor[at] == values[at]);
    }
    check_refusal([&] { cursor[values.size()]; }, {"f.h5", "damaged"});
  }
}

}  // namespace fadeout::test
