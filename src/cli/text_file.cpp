#include "cli/text_file.hpp"

#include <fstream>
#include <memory>

#include "parallel/file.hpp"
#include "scenario/diagnostics.hpp"

namespace fadeout {
namespace {

void refuse_result_file(const std::filesystem::path& path) {
  std::error_code ignored;
  std::string start(4, '\0');
  if (is_regular_file(path, ignored)) std::ifstream(path).read(start.data(), std::ssize(start));
  if (start == "\x89HDF") reject({path.string()}, "this is an HDF5 file; choose another output");
}

}  // namespace

void check_writable(const std::filesystem::path& path) {
  refuse_result_file(path);
  const AtomicOutputFile trial(path);
}

void write_text_file(const std::filesystem::path& path,
                     const std::function<void(std::FILE*)>& write) {
  refuse_result_file(path);
  AtomicOutputFile output_file(path);
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> out(
      std::fopen(output_file.file().path().c_str(), "w"), std::fclose);
  if (!out)
    throw std::system_error(errno, std::generic_category(), "cannot write " + path.string());
  write(out.get());
  output_file.publish();
}

}  // namespace fadeout
