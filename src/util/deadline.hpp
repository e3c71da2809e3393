#pragma once

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <stop_token>
#include <thread>

namespace tauten::detail {

/// A deadline requests a stop when the user does, or when the time is up.
class Deadline {
 public:
  Deadline(std::optional<std::chrono::milliseconds> limit, const std::stop_token& stop)
      : relay_(stop, Relay{source_}) {
    if (!limit) return;
    const auto end = end_of(*limit);
    timer_ = std::jthread([end, source = source_](const std::stop_token& cancelled) {
      std::mutex mutex;
      std::unique_lock lock(mutex);
      std::condition_variable_any().wait_until(lock, cancelled, end, [] { return false; });
      source.request_stop();
    });
  }

  static std::chrono::steady_clock::time_point end_of(std::chrono::milliseconds limit) {
    // Much more would overflow the clock.
    constexpr std::chrono::milliseconds kLongest = std::chrono::years(30);
    return std::chrono::steady_clock::now() + std::clamp(limit, {}, kLongest);
  }

  [[nodiscard]] std::stop_token token() const { return source_.get_token(); }

  /// Requests the stop of a source.
  struct Relay {
    std::stop_source source;
    void operator()() const { source.request_stop(); }
  };
  [[nodiscard]] Relay relay() const { return {source_}; }

 private:
  std::stop_source source_;
  std::stop_callback<Relay> relay_;
  std::jthread timer_;
};

}  // namespace tauten::detail
