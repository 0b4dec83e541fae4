#include "support/background_writer.hpp"

namespace mda {

void BackgroundWriter::write(Bytes bytes) {
  constexpr std::size_t most_waiting = 1 << 20;
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return waiting_.size() < most_waiting || failure_; });
  if (failure_) std::rethrow_exception(failure_);
  waiting_.append(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  changed_.notify_all();
}

void BackgroundWriter::run() {
  std::string writing;
  try {
    do {
      file_.write(writing);
      writing.clear();
      std::unique_lock lock(mutex_);
      changed_.wait(lock, [this] { return !waiting_.empty() || is_finished_; });
      writing.swap(waiting_);
      changed_.notify_all();
    } while (!writing.empty());
  } catch (...) {
    const std::lock_guard lock(mutex_);
    failure_ = std::current_exception();
    changed_.notify_all();
  }
}

void BackgroundWriter::stop() {
  if (!thread_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    is_finished_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

void BackgroundWriter::finish() {
  stop();
  if (failure_) std::rethrow_exception(failure_);
}

}  // namespace mda
