// Messages between ranks. Sending and receiving never block, so a rank that waits can still be
// stopped, and does not spin on a core that a kernel could use.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "parallel/bytes.hpp"
#include "parallel/cpu_allocation.hpp"
#include "parallel/launch.hpp"
#include "parallel/rank_groups.hpp"

namespace fadeout {

struct Message {
  int rank;  ///< the receiver when sending, and the sender when receiving
  int tag;
  Bytes bytes;
};

/// Sends and receives messages, for one thread at a time. Messages from one rank arrive in order,
/// and none waits for those of another rank.
class Communicator {
 public:
  virtual ~Communicator() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;
  [[nodiscard]] virtual CpuAllocation allocation() const = 0;

  /// Returns the name of a rank's computer. Only rank 0 knows them, after split().
  [[nodiscard]] virtual std::string host_of(int rank) const = 0;

  /// Returns the command of every rank. All ranks call this and then split(), before any message.
  virtual std::vector<RankCommand> gather(const RankCommand& own) = 0;

  /// Narrows rank(), size() and all messages to this rank's group.
  virtual void split(const RankGroups& groups) = 0;

  virtual void send(Message message) = 0;
  virtual void send_to_others(int tag, Bytes bytes) = 0;
  virtual std::optional<Message> receive() = 0;

  /// Returns whether a message has lately set out on its way in or out, and needs further calls of
  /// receive() to get there.
  [[nodiscard]] virtual bool is_busy() const = 0;

  /// Records that a rank has stopped answering, so that finish() does not wait for it.
  virtual void abandon() = 0;

  /// Waits until the ranks of all groups have called it, and returns the largest of their values.
  /// If a rank does not answer, it ends the whole job instead, with status_of(that value).
  virtual int finish(int value, const std::function<int(int)>& status_of) = 0;
};

/// Connects to the other processes of a launch. Throws InputError if they cannot be reached. A
/// build without MPI returns null if no others are known.
std::unique_ptr<Communicator> join_ranks(const Launch& launch);

}  // namespace fadeout
