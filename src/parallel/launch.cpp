#include "parallel/launch.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <initializer_list>
#include <optional>

namespace fadeout {
namespace {

std::string_view text_of(const char* variable) {
  const char* text = std::getenv(variable);
  return text == nullptr ? "" : text;
}

bool is_set(const char* variable) { return !text_of(variable).empty(); }

std::optional<int> leading_number(std::string_view text) {
  constexpr int largest = 1 << 30;
  int value = -1;
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value >= 0 && value <= largest ? std::optional(value) : std::nullopt;
}

/// Returns the value of the first of these variables that holds a number.
std::optional<int> number_in(std::initializer_list<const char*> variables) {
  for (const char* variable : variables) {
    if (const std::optional<int> value = leading_number(text_of(variable))) return value;
  }
  return std::nullopt;
}

Launch launch_of(std::string_view launcher, std::optional<int> rank, std::optional<int> size,
                 std::optional<int> local_size) {
  const int local = std::max(local_size.value_or(1), 1);
  return {launcher, rank.value_or(0), std::max({size.value_or(1), local, rank.value_or(0) + 1}),
          local, size.has_value()};
}

/// Returns this node's entry in Slurm's list of tasks, in which "4(x2),3" stands for 4, 4 and 3.
std::optional<int> slurm_tasks_on_node() {
  std::string_view list = text_of("SLURM_STEP_TASKS_PER_NODE");
  for (int node = number_in({"SLURM_NODEID"}).value_or(0); !list.empty();) {
    const std::string_view entry = list.substr(0, list.find(','));
    const std::size_t times = entry.find('x');
    node -=
        times == std::string_view::npos ? 1 : leading_number(entry.substr(times + 1)).value_or(1);
    if (node < 0) return leading_number(entry);
    list.remove_prefix(std::min(entry.size() + 1, list.size()));
  }
  return std::nullopt;
}

/// Returns whether this is a command typed into the shell of `srun --pty`. It inherits the
/// variables of task 0, but the other tasks do not run it. Such a shell has a terminal, and puts
/// each command in a process group of its own.
bool is_typed_into_srun_shell() {
  if (!is_set("SLURM_PTY_PORT") || number_in({"SLURM_PROCID"}) != 0) return false;
  const int terminal = open("/dev/tty", O_RDONLY | O_CLOEXEC);
  if (terminal < 0) return false;
  close(terminal);
  return number_in({"SLURM_TASK_PID"}) != getpgrp();
}

Launch srun_launch() {
  return launch_of("srun", number_in({"SLURM_PROCID"}), number_in({"SLURM_STEP_NUM_TASKS"}),
                   slurm_tasks_on_node());
}

}  // namespace

// mpirun and mpiexec come first, because they often run inside a task of srun, and use srun to
// reach other nodes.
Launch find_launch() {
  if (is_set("OMPI_COMM_WORLD_SIZE")) {
    return launch_of("Open MPI's mpirun", number_in({"OMPI_COMM_WORLD_RANK"}),
                     number_in({"OMPI_COMM_WORLD_SIZE"}),
                     number_in({"OMPI_COMM_WORLD_LOCAL_SIZE"}));
  }
  if (is_set("MPI_LOCALNRANKS")) {
    // With -pmi-port, Hydra does not set PMI_SIZE, so any value is an outer launcher's.
    Launch hydra = launch_of("the mpiexec of MPICH or Intel MPI", number_in({"PMI_ID", "PMI_RANK"}),
                             is_set("PMI_ID") ? std::nullopt : number_in({"PMI_SIZE"}),
                             number_in({"MPI_LOCALNRANKS"}));
    hydra.is_for_mpich = !is_set("PMIX_RANK");
    return hydra;
  }
  if (is_typed_into_srun_shell()) return {};

  const bool has_pmi = is_set("PMI_RANK") || is_set("PMI_SIZE") || is_set("PMI_PORT");
  const bool has_pmix = is_set("PMIX_RANK");
  const bool has_cray = is_set("PALS_RANKID") || is_set("ALPS_APP_PE");
  const Launch other =
      launch_of(has_cray ? "Cray's launcher" : (has_pmi ? "a PMI launcher" : "a PMIx launcher"),
                number_in({"PALS_RANKID", "ALPS_APP_PE", "PMI_RANK", "PMI_ID", "PMIX_RANK"}),
                number_in({"PMI_SIZE"}), number_in({"PALS_LOCAL_SIZE", "PMI_LOCAL_SIZE"}));
  const bool offers_mpi = has_pmi || has_pmix || has_cray;
  if (!is_set("SLURM_STEP_NUM_TASKS")) return offers_mpi ? other : Launch{};

  // A launcher inside a task of srun shows itself by a size or a connection of its own.
  Launch srun = srun_launch();
  const std::string_view pmix_job = text_of("PMIX_NAMESPACE");
  if (other.size > srun.size || is_set("PMI_PORT") ||
      (!pmix_job.empty() && !pmix_job.starts_with("slurm"))) {
    return other;
  }
  srun.offers_mpi = offers_mpi;
  return srun;
}

bool is_launcher_connection_closed() {
  // Open MPI's mpirun has no use for the descriptor, which then belongs to an outer launcher.
  if (is_set("OMPI_COMM_WORLD_SIZE") || is_set("PMI_PORT")) return false;
  const std::optional<int> descriptor = number_in({"PMI_FD"});
  return descriptor && !is_set("PMIX_RANK") && fcntl(*descriptor, F_GETFD) < 0;
}

}  // namespace fadeout
