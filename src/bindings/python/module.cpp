// The module fadeout._core, which only the package's own Python calls. _core.pyi describes it.
#include <nanobind/nanobind.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <mutex>

#include "analysis/allocation/plan_tables.hpp"
#include "analysis/named_tables.hpp"
#include "analysis/posterior_tables.hpp"
#include "analysis/report_data.hpp"
#include "analysis/report_documents.hpp"
#include "analysis/solution_tables.hpp"
#include "bindings/python/arrays.hpp"
#include "bindings/python/background.hpp"
#include "bindings/python/tables.hpp"
#include "results/hdf5/startup.hpp"
#include "scenario/as_json.hpp"
#include "scenario/load.hpp"
#include "scenario/text.hpp"
#include "study/check.hpp"
#include "study/evaluation.hpp"
#include "study/examples.hpp"
#include "study/fit_tables.hpp"
#include "study/inference.hpp"
#include "study/load.hpp"
#include "study/output.hpp"
#include "study/solve.hpp"

namespace nb = nanobind;

namespace fadeout::python {
namespace {

using Path = std::filesystem::path;
using Texts = std::vector<std::string>;

/// A scenario that has yet to be read. Without a text it is in the file.
struct Source {
  Path path;
  std::optional<std::string> text;
  Texts overrides;
  std::map<std::string, std::string> tables;

  [[nodiscard]] Scenario load(const Texts& more = {}) const {
    Texts all = overrides;
    all.insert(all.end(), more.begin(), more.end());
    TablesInMemory in_memory;
    for (const auto& [name, table] : tables)
      in_memory[name] = std::make_shared<const std::string>(table);
    return load_scenario(text ? *text : read_text(path), path, all, std::move(in_memory));
  }
};

struct Result {
  std::shared_ptr<const ResultSource> source;
};

/// Makes threads take turns at files, if this build of HDF5 needs that.
std::unique_lock<std::mutex> turn_at_files() {
  static std::mutex mutex;
  return is_hdf5_thread_safe() ? std::unique_lock<std::mutex>() : std::unique_lock(mutex);
}

nb::tuple in_memory(const std::function<Scenario()>& load, int threads,
                    const nb::callable& listener) {
  std::shared_ptr<MemoryResults> results;
  in_background(threads, listener, [&](const RunOptions& options) {
    results = run_in_memory(Experiment(load()), options, "fadeout.run");
  });
  return arrays_of(*results);
}

nb::tuple run(const Source& source, int threads, const nb::callable& listener) {
  return in_memory([&] { return source.load(); }, threads, listener);
}

nb::tuple run_rows(const Source& source, const Texts& keys,
                   const std::vector<std::vector<double>>& values, bool independent, int threads,
                   const nb::callable& listener) {
  std::vector<KeyValues> columns;
  columns.reserve(keys.size());
  for (std::size_t i = 0; i < keys.size(); ++i) columns.push_back({keys[i], values.at(i)});
  const auto load = [&](const Texts& more) { return source.load(more); };
  return in_memory([&] { return scenario_by_rows(load, columns, independent); }, threads, listener);
}

void run_into(const Source& source, const Path& output, bool force, bool extend, int threads,
              const nb::callable& listener) {
  in_background(threads, listener, [&](RunOptions options) {
    const auto turn = turn_at_files();
    options.force = force;
    options.extend = extend;
    run_study(Experiment(source.load()), {options, output, {}, "fadeout.run"});
  });
}

nb::tuple check(const Source& source, int threads, const nb::callable& listener) {
  TableCollector out;
  Texts notes;
  in_background(threads, listener, [&](const RunOptions& options) {
    notes = check_study(out, source.load(), options, false);
  });
  return nb::make_tuple(out.tables(), notes);
}

nb::tuple solve(const Source& source, const std::optional<Path>& output, bool force, int threads,
                const nb::callable& listener) {
  TableCollector out;
  Texts notes;
  in_background(threads, listener, [&](RunOptions options) {
    const auto turn = output ? turn_at_files() : std::unique_lock<std::mutex>();
    options.force = force;
    const auto study = run_solve(source.load(), {options, output.value_or(""), {}, "fadeout.solve"},
                                 output.has_value());
    if (!study) return;
    write_solutions_table(out, *study);
    solution_in_words(*study).write(out);
    notes = advice_on(*study);
  });
  return nb::make_tuple(out.tables(), notes);
}

/// What either kind of fit hands back.
struct FitParts {
  TableCollector tables;
  Texts notes;
  std::string scenario;
  std::optional<MemoryResults> posterior;
};

void fit_posterior(const Scenario& scenario, std::optional<std::size_t> draws, const Path& output,
                   const RunOptions& options, FitParts& parts) {
  const std::size_t all = scenario.fit.value().samples;
  if (draws > all) reject({"samples"}, "the posterior has {} draws; raise fit.samples", all);
  if (!output.empty()) {
    const auto turn = turn_at_files();
    check_posterior_path(output);
  }
  const auto save = [&](const FittedPosterior& fitted, const Provenance& provenance) {
    if (!output.empty()) {
      const auto turn = turn_at_files();
      save_posterior(output, fitted, provenance);
    }
    store_posterior(parts.posterior.emplace(), fitted, provenance);
    write_posterior_tables(parts.tables, fitted, false);
    write_posterior_draws(parts.tables, fitted, draws.value_or(all));
    parts.notes = fitted.notes;
    parts.scenario = forecast_text(fitted, output);
  };
  run_inference(scenario, {options, output, {}, "fadeout.fit"}, save);
}

nb::tuple fit(const Source& source, std::optional<std::size_t> draws,
              const std::optional<Path>& output, int threads, const nb::callable& listener) {
  FitParts parts;
  in_background(threads, listener, [&](const RunOptions& options) {
    const Scenario scenario = source.load();
    if (scenario.fit && scenario.fit->is_bayesian)
      return fit_posterior(scenario, draws, output.value_or(""), options, parts);
    if (output) reject({"output"}, "only a Bayesian fit has a file; give method = \"bayesian\"");
    run_fit(scenario, {options, {}, draws.value_or(usual_draws)}, [&](const Fit& result) {
      write_fit(parts.tables, result);
      write_draws(parts.tables, result);
      parts.notes = result.notes;
      parts.scenario = confirm_text(result.scenario) + resolved_text(result.scenario);
    });
  });
  return nb::make_tuple(parts.tables.tables(), parts.notes, parts.scenario,
                        parts.posterior ? nb::object(arrays_of(*parts.posterior)) : nb::none());
}

/// The observations are in a file, or are the text of one.
nb::list track(const Source& source, const Path& path, const std::optional<std::string>& text,
               const std::map<std::string, std::string>& columns,
               const std::optional<std::string>& strategy, int threads,
               const nb::callable& listener) {
  TableCollector out;
  in_background(threads, listener, [&](const RunOptions& options) {
    const Scenario scenario = source.load();
    TrackRequest request{{path}, strategy, options};
    if (text) request.observations.choices.text = std::make_shared<const std::string>(*text);
    for (const auto& [role, column] : columns)
      request.observations.choices.names.push_back({role, column, {"columns"}});
    if (const auto tracked = run_tracking(scenario, request))
      write_tracking(out, *tracked, scenario);
  });
  return out.tables();
}

/// Throws InputError unless the file is a whole result that this release can read.
void check_result_file(const Path& path) {
  const nb::gil_scoped_release release;
  const auto turn = turn_at_files();
  const StoredFiles files(Texts{path.string()});
}

nb::list table(const Result& result, const std::string& name) {
  TableCollector out;
  {
    const nb::gil_scoped_release release;
    write_named_table(out, StoredFiles(StoredFiles::Sources{result.source}), name);
  }
  return out.tables();
}

/// The rules are in a file, or are the text of one.
AllocationRequest plan_request(std::optional<double> budget, std::string outcome, Path rules,
                               const std::optional<std::string>& text, std::size_t steps) {
  AllocationRequest request{budget, std::move(outcome), std::move(rules), {}, steps};
  if (text) request.rule_choices.text = std::make_shared<const std::string>(*text);
  return request;
}

/// Returns (tables, notes, warnings).
nb::tuple allocate(const Result& result, const AllocationRequest& request) {
  TableCollector out;
  Texts notes;
  Remarks remarks;
  {
    const nb::gil_scoped_release release;
    const StoredStudy study(result.source);
    remarks.warnings = study.warnings();
    const Allocation allocation(study, request, remarks);
    const PlanTables tables(allocation);
    tables.write(out, false, false);
    notes = tables.notes;
  }
  return nb::make_tuple(out.tables(), notes, remarks.warnings);
}

/// Returns (tables, notes) for each of the report's documents.
nb::list report_documents(const std::vector<Result>& results, const AllocationRequest& plan) {
  StoredFiles::Sources sources;
  for (const Result& result : results) sources.push_back(result.source);
  nb::list documents;
  write_report_documents(
      StoredFiles(sources), [](const StoredStudy&, Texts&) { return std::vector<Survey>{}; }, plan,
      [&](const Texts& notes, const auto& write) {
        TableCollector out;
        write(out);
        documents.append(nb::make_tuple(out.tables(), notes));
      });
  return documents;
}

void raise_as_python_error(const std::exception_ptr& error, void* /*payload*/) {
  try {
    std::rethrow_exception(error);
  } catch (const InputError& bad) {
    PyErr_SetObject(nb::module_::import_("fadeout._errors").attr("InputError").ptr(),
                    text_for(bad.what()).ptr());
  } catch (const std::system_error& failure) {
    PyErr_SetObject(PyExc_OSError,
                    nb::make_tuple(failure.code().value(), text_for(failure.what())).ptr());
  }
}

}  // namespace

NB_MODULE(_core, module) {
  // A thread that is still at work when Python exits would otherwise be reported as a leak.
  nb::set_leak_warnings(false);
  nb::register_exception_translator(raise_as_python_error);
  module.attr("version") = FADEOUT_VERSION;

  nb::class_<Source>(module, "Source")
      .def(nb::init<Path, std::optional<std::string>, Texts, std::map<std::string, std::string>>(),
           nb::arg(), nb::arg().none(), nb::arg(), nb::arg());
  nb::class_<Result>(module, "Result")
      .def("__init__", [](Result* self, const std::string& name, const nb::dict& variables,
                          const nb::dict& attributes) {
        new (self) Result{source_of(name, variables, attributes)};
      });

  const nb::class_<AllocationRequest> request(module, "PlanRequest");
  module.def("plan_request", plan_request, nb::arg().none(), nb::arg(), nb::arg(), nb::arg().none(),
             nb::arg());
  module.def("allocate", allocate);
  module.def("as_json", [](const std::filesystem::path& path) {
    return toml_as_json(read_text(path), path.string());
  });
  module.def("example", [](const std::string& name) { return example_named(name).text; });
  module.def("examples", [] {
    std::map<std::string_view, std::string_view> all;
    for (const Example& example : examples()) all[example.name] = example.description();
    return all;
  });
  module.def("run", run);
  module.def("run_rows", run_rows);
  module.def("run_into", run_into);
  module.def("check", check);
  module.def("solve", solve, nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg());
  module.def("fit", fit, nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg(), nb::arg());
  module.def("track", track, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg().none(),
             nb::arg(), nb::arg());
  module.def("check_result_file", check_result_file);
  module.def("table", table);
  module.def("report_documents", report_documents);
}

}  // namespace fadeout::python
