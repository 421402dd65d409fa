// What the environment says about the launcher, such as mpirun or srun, that started this process.
#pragma once

#include <string_view>

namespace fadeout {

struct Launch {
  std::string_view launcher;  ///< its name for messages, or empty if there is no launcher
  int rank = 0;               ///< this process's number among those that it started
  int size = 1;               ///< how many it started, or a lower bound if it does not say
  int local_size = 1;         ///< how many of them are known to be on this node
  bool is_size_known = true;
  bool offers_mpi = true;  ///< false if it gives an MPI library no way to find the other processes
  bool is_for_mpich = false;  ///< whether only MPICH and the libraries built on it understand it

  [[nodiscard]] bool is_alone() const { return is_size_known && size == 1; }
};

/// Returns the launch. Where one launcher runs inside another, it describes the inner one.
Launch find_launch();

/// Returns whether the launcher passed a connection to MPI as a file descriptor, and a program
/// between the launcher and this one has closed it.
bool is_launcher_connection_closed();

}  // namespace fadeout
