#pragma once

#include <condition_variable>
#include <exception>
#include <mutex>
#include <string>
#include <thread>

#include "mda/basics.hpp"
#include "support/output_file.hpp"

namespace mda {

/// Writes on a thread of its own, so that reading and encoding go on meanwhile. Bytes are passed
/// on at once if the file is ready, so a live pipe gains no delay.
class BackgroundWriter {
 public:
  explicit BackgroundWriter(OutputFile& file) : file_(file), thread_([this] { run(); }) {}
  ~BackgroundWriter() { stop(); }

  /// Both throw what an earlier write threw.
  void write(Bytes bytes);
  void finish();

 private:
  void run();
  void stop();

  OutputFile& file_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::string waiting_;
  std::exception_ptr failure_;
  bool is_finished_ = false;
  std::thread thread_;
};

}  // namespace mda
