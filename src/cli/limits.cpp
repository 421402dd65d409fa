#include "scenario/limits.hpp"

#include "cli/commands.hpp"
#include "models/registry.hpp"

namespace fadeout {
namespace {

int list_limits(const Arguments& arguments) {
  const std::vector<Limit> limits = all_limits(model_schemas());
  const std::vector<std::string>& wanted = arguments.operands();
  std::vector<std::string> names;
  for (const Limit& limit : limits) {
    if (names.empty() || names.back() != limit.with) names.push_back(limit.with);
  }
  const auto is_wanted = [&](const std::string& name) {
    return wanted.empty() || name == wanted[0] || name.ends_with(' ' + wanted[0]);
  };
  if (std::ranges::none_of(names, is_wanted))
    throw InputError(fmt::format("unknown name '{}'; {}", wanted[0], suggest(wanted[0], names)));

  const auto printer = Printer::make(arguments.format());
  printer->begin(
      {"limits", {"with", {"cannot_use", "you cannot use"}, "keys", {"reason", "because"}}});
  for (const auto& [with, cannot_use, keys, reason] : limits) {
    if (is_wanted(with)) printer->row({with, cannot_use, keys, reason});
  }
  printer->finish();
  return success;
}

}  // namespace

Command limits_command() {
  return {"limits",
          "[NAME]",
          "List what cannot be used with a model, a kernel or a fit, and why.",
          "NAME is a model, a kernel, fit or forecast. Without it, all limits are listed.",
          "fadeout limits binomial",
          {format_option},
          list_limits};
}

}  // namespace fadeout
