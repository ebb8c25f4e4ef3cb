// Parallel loops that can be interrupted.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "core/support/types.h"

namespace lineclust {

/// Runs independent tasks on a few threads. The threads end with the executor, which lives for one
/// call from R, so a process may fork() between calls. Only the thread that made it calls `poll`.
class Executor {
 public:
  /// task: 0 .. count - 1. worker: 0 .. threads() - 1, for choosing scratch space.
  using Task = std::function<void(Index task, int worker)>;

  /// `poll` stops the work by throwing.
  explicit Executor(int threads = 1, std::function<void()> poll = {});
  ~Executor();

  int threads() const { return threads_; }

  /// Runs every task, and rethrows the first exception. A loop inside a task runs in series.
  void for_each(Index count, const Task& task) const;

  /// Throws if the work should stop. Long tasks call it often, from any thread.
  void checkpoint() const;

 private:
  using Clock = std::chrono::steady_clock;

  /// One call of for_each().
  struct Loop {
    Index count;
    const Task& task;
    std::atomic<Index> next{0};
    std::exception_ptr failure = nullptr;
  };

  void hire(Index wanted) const;
  void serve(int worker) const;
  void work_on(Loop& loop, int worker) const;
  void fail(Loop& loop) const;
  template <typename Condition>
  bool wait_briefly(const Condition& condition) const;

  int threads_;
  std::function<void()> poll_;
  std::thread::id owner_ = std::this_thread::get_id();
  mutable Clock::time_point last_poll_ = Clock::now();
  mutable std::vector<std::thread> workers_;
  mutable std::atomic<bool> running_{false}, cancelled_{false};

  // These change only under the lock, and may be watched without it.
  mutable std::mutex lock_;
  mutable std::condition_variable changed_;
  mutable Loop* open_loop_ = nullptr;  ///< the loop that workers may still join
  mutable std::atomic<std::uint64_t> loops_opened_{0};
  mutable std::atomic<int> busy_{0};
  std::atomic<bool> closing_{false};
};

}  // namespace lineclust
