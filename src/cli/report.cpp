// The pictures are drawn in Python. This side starts that program, and gives it the figures of
// analysis/report_data.hpp on standard input.
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "analysis/report_data.hpp"
#include "analysis/report_documents.hpp"
#include "cli/allocation_options.hpp"
#include "cli/commands.hpp"
#include "cli/table_options.hpp"
#include "cli/text_file.hpp"
#include "study/output.hpp"

namespace fadeout {
namespace {

namespace fs = std::filesystem;

constexpr int modules_missing = 3;

std::vector<Survey> surveys_for(const StoredStudy& study, const Arguments& arguments,
                                std::vector<std::string>& warnings) {
  const std::optional<std::string> path = arguments.text("observations");
  if (!path) return {};
  Remarks remarks = remarks_for(arguments);
  ObservationSource source{*path, table_choices(arguments)};
  std::vector<Survey> surveys = surveys_to_draw(
      source, study.scenario, arguments.text("site").value_or(study.scenario.site), remarks);
  tell_remarks(remarks);
  std::ranges::copy_if(
      remarks.warnings, std::back_inserter(warnings),
      [&](const std::string& text) { return std::ranges::count(warnings, text) == 0; });
  return surveys;
}

/// Writes the report's documents as a JSON list.
void write_analysis(std::FILE* out, const Arguments& arguments, const StoredFiles& files) {
  if (!arguments.has("observations") &&
      (arguments.has("column") || arguments.has("where") || arguments.has("sheet"))) {
    throw InputError("--column, --where and --sheet need --observations");
  }
  if (arguments.has("observations") && files.studies.empty())
    throw InputError("--observations needs a file from `fadeout run` to draw them on");
  std::string_view separator = "[";
  const auto document = [&](const std::vector<std::string>& notes, const auto& write) {
    put(std::exchange(separator, ","), out);
    const auto printer = Printer::make(Format::json, out);
    write(*printer);
    printer->finish(notes);
  };
  write_report_documents(
      files,
      [&](const StoredStudy& study, std::vector<std::string>& warnings) {
        return surveys_for(study, arguments, warnings);
      },
      allocation_request(arguments), document);
  put("]", out);
}

/// Finds the report tool, which is beside the program in a build folder, and under the prefix once
/// installed.
fs::path tool_folder() {
  const fs::path home = fs::read_symlink("/proc/self/exe").parent_path();
  for (const fs::path& folder : {home / "report", home / FADEOUT_DATA_FROM_BIN / "report"}) {
    if (exists(folder / "__main__.py")) return folder;
  }
  throw std::runtime_error("the report tool is not beside this program; install fadeout again");
}

/// Runs a program and returns its exit status, or `modules_missing` if there is no such program.
int spawn(std::vector<std::string> words, std::FILE* input) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  lseek(fileno(input), 0, SEEK_SET);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, fileno(input), STDIN_FILENO);
  pid_t child = 0;
  const int error = posix_spawnp(&child, pointers[0], &actions, nullptr, pointers.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) return modules_missing;
  int status = 0;
  if (waitpid(child, &status, 0) != child || !WIFEXITED(status)) return failure;
  return WEXITSTATUS(status) == 127 ? modules_missing : WEXITSTATUS(status);
}

int report(const Arguments& arguments) {
  const fs::path input = arguments.operands()[0];
  if (arguments.has("map-names") && !arguments.has("map"))
    throw InputError("--map-names needs --map");
  const StoredFiles files(arguments.operands());
  const std::string output = arguments.text("output").value_or(input.stem().string() + ".html");
  check_writable(output);
  for (const char* option : {"observations", "rules", "map"}) {
    if (const auto other = arguments.text(option)) refuse_same_file(output, *other);
  }
  const std::vector<std::string> formats{"svg", "pdf", "png"};
  std::vector<std::string> words{
      "", "-B", tool_folder().string(),

      "--output=" + output,
      "--figure-format=" + formats[arguments.choice("figure-format", formats, 0)]};
  // Names on the command line keep their bytes, whatever their encoding.
  for (const StoredStudy* study : files.studies) words.push_back("--results=" + study->file.path());
  for (const StoredFiles::Solved& one : files.solved)
    words.push_back("--results=" + one.file->path());
  for (const StoredFiles::Fitted& one : files.fitted)
    words.push_back("--results=" + one.file->path());
  for (const char* option : {"figures", "map", "map-names"}) {
    if (const auto value = arguments.text(option))
      words.push_back(fmt::format("--{}={}", option, *value));
  }

  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> analysis(std::tmpfile(), std::fclose);
  if (!analysis)
    throw std::system_error(errno, std::generic_category(), "cannot make a temporary file");
  write_analysis(analysis.get(), arguments, files);

  // Debian's modules belong to /usr/bin/python3, which need not be the one on the path.
  const char* chosen = std::getenv("FADEOUT_PYTHON");
  for (const char* python :
       chosen != nullptr ? std::vector{chosen} : std::vector{"python3", "/usr/bin/python3"}) {
    words[0] = python;
    const int status = spawn(words, analysis.get());
    if (status == success) tell("wrote " + output);
    if (status != modules_missing) return status;
  }
  throw std::runtime_error(
      "the report needs Python 3 with matplotlib and h5py. Install them with\n"
      "  sudo apt install python3-matplotlib python3-h5py    or    pip install matplotlib h5py\n"
      "FADEOUT_PYTHON names the interpreter to use. Every other command works without Python.");
}

}  // namespace

Command report_command() {
  return {"report",
          "FILE.h5...",
          "Draw result files as one HTML page that works offline.",
          "Several studies are compared with the first, and a file from `fadeout solve` adds its "
          "solved\nvalue. A posterior shows its fit. It needs Python with matplotlib and h5py.",
          "fadeout report kankiya.h5 -o kankiya.html",
          {{"output,o", "FILE.html", "the page; by default the first file's name with .html"},
           budget_option,
           aim_option,
           rules_option,
           {"map", "FILE.geojson", "the districts' borders, to draw maps"},
           {"map-names", "PROPERTY", "the map's property that names the districts"},
           {"observations", "TABLE.csv", "surveys to draw on top"},
           {"site", "NAME", "whose surveys to draw; by default the scenario's site"},
           date_order_option,
           column_option,
           where_option,
           sheet_option,
           confirm_option,
           {"figures", "DIR", "also write each plot into this folder"},
           {"figure-format", "FORMAT", "svg (the default), pdf or png"}},
          report};
}

}  // namespace fadeout
