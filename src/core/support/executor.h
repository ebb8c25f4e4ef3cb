// Parallel loops that can be interrupted.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <thread>

#include "core/support/types.h"

namespace lineclust {

/// Runs independent tasks on a few threads. Threads live for one loop only, so a process may
/// fork() between calls. Only the thread that made the executor ever calls `poll`.
class Executor {
 public:
  /// task: 0 .. count - 1. worker: 0 .. threads() - 1, for choosing scratch space.
  using Task = std::function<void(Index task, int worker)>;

  /// `poll` stops the work by throwing.
  explicit Executor(int threads = 1, std::function<void()> poll = {});

  int threads() const { return threads_; }

  /// Runs every task, and rethrows the first exception. A loop inside a task runs in series.
  void for_each(Index count, const Task& task) const;

  /// Throws if the work should stop. Long tasks call it often, from any thread.
  void checkpoint() const;

 private:
  using Clock = std::chrono::steady_clock;

  int threads_;
  std::function<void()> poll_;
  std::thread::id owner_ = std::this_thread::get_id();
  mutable Clock::time_point last_poll_ = Clock::now();
  mutable std::atomic<bool> running_{false};
  mutable std::atomic<bool> cancelled_{false};
};

}  // namespace lineclust
