// The pictures are drawn in Python. This side validates the file, and briefs that program on
// standard input with all that takes the scenario's or the CSV reader's rules to work out.
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "analysis/stored_study.hpp"
#include "cli/commands.hpp"
#include "cli/text_file.hpp"
#include "scenario/observations.hpp"
#include "simulation/campaign.hpp"
#include "study/output.hpp"

namespace fadeout {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_featured = 12;
constexpr int modules_missing = 3;

/// Some values of each key in turn, evenly spaced and with both ends, in all combinations.
std::vector<std::size_t> featured_points(const std::vector<Axis>& grid) {
  std::vector<std::size_t> counts(grid.size(), 1);
  std::size_t total = 1;
  for (std::size_t turn = 0; turn < max_featured * grid.size(); ++turn) {
    std::size_t& count = counts[turn % grid.size()];
    const std::size_t larger = total / count * (count + 1);
    if (count == grid[turn % grid.size()].values.size() || larger > max_featured) continue;
    total = larger;
    ++count;
  }
  std::vector<std::size_t> points{0};
  for (std::size_t axis = 0; axis < grid.size(); ++axis) {
    const std::size_t size = grid[axis].values.size();
    for (const std::size_t outer : std::exchange(points, {})) {
      for (std::size_t i = 0; i < counts[axis]; ++i) {
        points.push_back(outer * size + (i == 0 ? 0 : i * (size - 1) / (counts[axis] - 1)));
      }
    }
  }
  return points;
}

void brief_on_points(Printer& printer, const StoredStudy& study) {
  const std::vector<std::size_t> points = featured_points(study.scenario.grid);
  printer.begin({"featured", {"point"}});
  for (const std::size_t point : points) printer.row({count_cell(point)});
  printer.begin({"rounds", {"point", "name", "type", "first_day", "last_day"}});
  for (const std::size_t point : points) {
    const std::vector<double> values = study.values_at(point);
    for (const Intervention& one : study.scenario.interventions) {
      for (const auto& [first, last] : active_spans(study.scenario, one, values)) {
        printer.row({count_cell(point), one.name, one.type, 1.0 * first, 1.0 * last});
      }
    }
  }
}

void brief_on_surveys(Printer& printer, const Arguments& arguments, const Scenario& scenario) {
  printer.begin({"surveys", {"day", "prevalence", "low", "high", "age_from", "age_to"}});
  const std::optional<std::string> path = arguments.text("observations");
  if (!path) return;
  const auto order = DateOrder(arguments.choice(
      "date-order", std::vector<std::string>{"unknown", "day_first", "month_first"}, 0));
  const Observations observations = read_observations(*path, scenario.start_date, order);
  if (observations.surveys.empty())
    reject({*path}, "the report draws surveys, and these are case counts");
  const std::string site = arguments.text("site").value_or(scenario.site);
  std::vector<Survey> surveys;
  std::ranges::copy_if(observations.surveys, std::back_inserter(surveys), [&](const Survey& one) {
    return site.empty() || one.site.empty() || plain_name(one.site) == plain_name(site);
  });
  if (surveys.empty())
    reject({*path}, "no survey is from the site '{}'; choose one with --site", site);
  for (const Survey& survey : surveys) {
    if (site.empty() && plain_name(survey.site) != plain_name(surveys[0].site)) {
      reject(survey.where,
             "the surveys are from several sites, such as '{}' and '{}'; choose one with --site",
             surveys[0].site, survey.site);
    }
    const Interval share =
        is_set(survey.examined) ? wilson(survey.prevalence, survey.examined) : Interval{};
    const AgeGroup age = survey.age.value_or(AgeGroup{unset, unset});
    printer.row({1.0 * survey.day, survey.prevalence, share.low, share.high, age.from, age.to});
  }
}

void brief(std::FILE* out, const Arguments& arguments, const StoredStudy& study) {
  const Scenario& scenario = study.scenario;
  const auto printer = Printer::make(Format::json, out);
  printer->begin({"", {"model", "kernel", "days", "method", "splitting"}, "", Shape::fields});
  printer->row(
      {std::string(scenario.schema->model), kernel_names[static_cast<std::size_t>(scenario.kernel)],
       1.0 * scenario.days,
       study.samples > 1 ? method_names[static_cast<std::size_t>(scenario.uncertainty.method)] : "",
       scenario.estimator.splitting});
  brief_on_points(*printer, study);
  brief_on_surveys(*printer, arguments, scenario);
  printer->finish(study.advice());
}

/// Beside the program in a build folder, and under the prefix once installed.
fs::path tool_folder() {
  const fs::path home = fs::read_symlink("/proc/self/exe").parent_path();
  for (const fs::path& folder : {home / "report", home / FADEOUT_DATA_FROM_BIN / "report"}) {
    if (exists(folder / "__main__.py")) return folder;
  }
  throw std::runtime_error("the report tool is not beside this program; install fadeout again");
}

/// The exit status, or `modules_missing` if there is no such program.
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
  const StoredStudy study(input);
  const std::string output = arguments.text("output").value_or(input.stem().string() + ".html");
  check_writable(output);
  if (const auto table = arguments.text("observations")) refuse_same_file(output, *table);
  const std::vector<std::string> formats{"svg", "pdf", "png"};
  std::vector<std::string> words{
      "",
      "-B",
      tool_folder().string(),
      "--results=" + input.string(),
      "--output=" + output,
      "--figure-format=" + formats[arguments.choice("figure-format", formats, 0)]};
  if (const auto folder = arguments.text("figures")) words.push_back("--figures=" + *folder);

  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> briefing(std::tmpfile(), std::fclose);
  if (!briefing)
    throw std::system_error(errno, std::generic_category(), "cannot make a temporary file");
  brief(briefing.get(), arguments, study);

  // Debian's modules belong to /usr/bin/python3, which need not be the one on the path.
  const char* chosen = std::getenv("FADEOUT_PYTHON");
  for (const char* python :
       chosen != nullptr ? std::vector{chosen} : std::vector{"python3", "/usr/bin/python3"}) {
    words[0] = python;
    const int status = spawn(words, briefing.get());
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
          "FILE.h5",
          "Draw a result file as one HTML page that works offline.",
          "It needs Python with matplotlib and h5py.",
          "fadeout report kankiya.h5 -o kankiya.html",
          {{"output,o", "FILE.html", "the page; by default the file's name with .html"},
           {"observations", "TABLE.csv", "surveys to draw on top"},
           {"site", "NAME", "whose surveys to draw; by default the scenario's site"},
           {"date-order", "ORDER", "day_first or month_first, for dates such as 03/04/1971"},
           {"figures", "DIR", "also write each plot into this folder"},
           {"figure-format", "FORMAT", "svg (the default), pdf or png"}},
          report};
}

}  // namespace fadeout
