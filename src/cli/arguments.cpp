#include "cli/arguments.hpp"

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <boost/program_options/variables_map.hpp>
#include <charconv>
#include <sstream>

#include "cli/commands.hpp"
#include "models/registry.hpp"
#include "parallel/cpu_allocation.hpp"
#include "parallel/threads.hpp"
#include "scenario/reading_watch.hpp"
#include "scenario/text.hpp"
#include "study/load.hpp"

namespace fadeout {
namespace {

namespace po = boost::program_options;
using Words = std::vector<std::string>;

po::options_description described(const Command& command) {
  po::options_description description("Options", 100);
  for (const Option& option : command.options) {
    if (option.value == nullptr) {
      description.add_options()(option.name, option.help);
    } else if (option.repeats) {
      description.add_options()(option.name, po::value<Words>()->value_name(option.value),
                                option.help);
    } else {
      description.add_options()(option.name, po::value<std::string>()->value_name(option.value),
                                option.help);
    }
  }
  description.add_options()("help,h", "show this help");
  return description;
}

void check_operands(const Command& command, const Words& operands) {
  const std::string_view usage = command.operands;
  const auto most = static_cast<std::size_t>(std::ranges::count(usage, ' ')) + 1;
  const std::size_t least = usage.starts_with('[') ? 0 : most;
  if (operands.size() >= least && (operands.size() <= most || usage.ends_with("..."))) return;
  throw InputError(fmt::format("{}; usage: fadeout {} {} [options]",
                               operands.size() < least
                                   ? "too few arguments"
                                   : "unexpected argument '" + operands[most] + "'",
                               command.name, usage));
}

}  // namespace

std::string Command::help() const {
  std::ostringstream listing;
  listing << described(*this);
  return fmt::format("Usage: fadeout {} {} [options]\n\n{}\n{}{}\n{}\nExample:\n  {}\n", name,
                     operands, purpose, details, *details == '\0' ? "" : "\n", listing.str(),
                     example);
}

Arguments::Arguments(const Command& command, const Words& words, Coordinator* coordinator)
    : command_line_(std::string("fadeout ") + command.name), coordinator_(coordinator) {
  for (const std::string& word : words) command_line_ += ' ' + shell_quoted(word);
  const po::options_description description = described(command);
  try {
    // An abbreviation that works today would break once an option is added.
    const po::parsed_options parsed =
        po::command_line_parser(words)
            .options(description)
            .style(po::command_line_style::default_style & ~po::command_line_style::allow_guessing)
            .run();
    operands_ = po::collect_unrecognized(parsed.options, po::include_positional);
    // Storing the values refuses an option that is repeated, unless it may be.
    po::variables_map checked;
    po::store(parsed, checked);
    for (const po::option& option : parsed.options) {
      if (option.string_key.empty()) continue;
      std::ranges::copy(option.value, std::back_inserter(values_[option.string_key]));
    }
  } catch (const po::unknown_option& error) {
    Words known;
    for (const auto& option : description.options()) known.push_back("--" + option->long_name());
    const std::string found = error.get_option_name();
    throw InputError(fmt::format("unknown option '{}'; {}", found,
                                 suggest(found.substr(0, found.find('=')), known)));
  } catch (const po::error& error) {
    throw InputError(fmt::format("{}; see `fadeout {} --help`", error.what(), command.name));
  }
  if (!has("help")) check_operands(command, operands_);
}

std::optional<std::string> Arguments::text(const std::string& option) const {
  return has(option) ? std::optional(values_.at(option).at(0)) : std::nullopt;
}

Words Arguments::texts(const std::string& option) const {
  return has(option) ? values_.at(option) : Words{};
}

double Arguments::number(const Parameter& option) const {
  const std::optional<std::string> found = text(std::string(option.key));
  if (!found) return option.fallback;
  const double value = parse_number(*found).value_or(unset);
  if (const auto why = option.objection(value)) {
    reject({fmt::format("--{}", option.key)}, "found '{}'; {}{}", *found, *why,
           !is_set(value) && std::isdigit(static_cast<unsigned char>((*found)[0])) != 0
               ? ", without a unit or separators, as in 35e6"
               : "");
  }
  return value;
}

std::size_t Arguments::choice(const std::string& option, std::span<const std::string> choices,
                              std::size_t fallback) const {
  const std::optional<std::string> found = text(option);
  if (!found) return fallback;
  const auto position = std::ranges::find(choices, *found);
  if (position == choices.end()) {
    reject({"--" + option}, "found '{}'; expected {}", *found, listed(choices));
  }
  return static_cast<std::size_t>(position - choices.begin());
}

Format Arguments::format(Format fallback) const {
  return Format(
      choice("format", Words{"table", "csv", "json"}, static_cast<std::size_t>(fallback)));
}

int Arguments::threads() const {
  return static_cast<int>(number({"threads", "", "", Kind::whole, 1, max_threads, 0}));
}

RunOptions Arguments::run_options() const {
  constexpr Parameter max_time{"max-time", "", "", Kind::real, 0.001, unbounded, 0};
  return {.threads = threads(),
          .force = has("force"),
          .max_seconds = number(max_time),
          .stop = &stop_on_signals(),
          .extend = has("extend")};
}

Shard Arguments::shard() const {
  constexpr std::uint64_t max_shards = 100'000;
  const std::optional<std::string> text = this->text("shard");
  if (!text) return {};
  Shard shard;
  const char* end = text->data() + text->size();
  const auto [slash, error] = std::from_chars(text->data(), end, shard.index);
  if (error != std::errc{} || *slash != '/' ||
      std::from_chars(slash + 1, end, shard.count).ptr != end || shard.index >= shard.count ||
      shard.count > max_shards) {
    reject({"--shard"}, "found '{}'; expected K/N, with K from 0 to N - 1 and N up to {}", *text,
           max_shards);
  }
  return shard;
}

std::optional<int> Arguments::revision() const {
  if (!has(revision_option.name)) return std::nullopt;
  return static_cast<int>(number({revision_option.name, "", "", Kind::whole, 1, latest_revision}));
}

std::filesystem::path Arguments::output(std::string_view suffix, const Shard& shard) const {
  const std::string part =
      shard.count > 0 ? fmt::format(".shard-{}-of-{}", shard.index, shard.count) : "";
  return text("output").value_or(
      fmt::format("{}{}{}.h5", std::filesystem::path(operands_[0]).stem().string(), suffix, part));
}

Scenario Arguments::scenario(RunOptions& options) const {
  const Stopwatch clock;
  const bool has_limit = options.max_seconds > 0;
  const ReadingWatch watch([&] {
    if (*options.stop || (has_limit && clock.seconds() > options.max_seconds)) throw Interrupted{};
  });
  Scenario read = scenario();
  if (has_limit) options.max_seconds = std::max(options.max_seconds - clock.seconds(), 0.001);
  return read;
}

Scenario Arguments::scenario() const {
  return load_scenario(read_text(operands_[0]), operands_[0], texts("set"));
}

}  // namespace fadeout
