// The command line of sslc. It uses no library, so that building mda::codec needs none for it.
#include <cstdio>
#include <fstream>
#include <span>
#include <sstream>

#include "compiler.hpp"

namespace {

constexpr const char* usage =
    "usage: sslc [--name NAME] [--namespace NAMESPACE] [--include HEADER]... -o DIR GRAMMAR...\n"
    "Writes NAME_types.hpp, NAME_reader.hpp and NAME_writer.hpp into DIR.\n";

enum ExitStatus { done = 0, bad_grammar = 1, bad_usage = 2, io_failure = 3 };

sslc::Source load(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path);
  std::ostringstream text;
  text << file.rdbuf();
  return {path, text.str()};
}

void save(const std::string& path, const std::string& text) {
  std::ofstream file(path, std::ios::binary);
  if ((file << text).flush()) return;
  std::remove(path.c_str());
  throw std::runtime_error("cannot write " + path);
}

ExitStatus run(std::span<char*> arguments) {
  sslc::Options options;
  std::string folder;
  std::vector<sslc::Source> sources;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string argument = arguments[i];
    std::string* value = argument == "--name"        ? &options.name
                         : argument == "--namespace" ? &options.cpp_namespace
                         : argument == "--include"   ? &options.includes.emplace_back()
                         : argument == "-o"          ? &folder
                                                     : nullptr;
    if (value != nullptr && i + 1 < arguments.size()) {
      *value = arguments[++i];
    } else if (argument.starts_with('-')) {
      return bad_usage;
    } else {
      sources.push_back(load(argument));
    }
  }
  if (folder.empty() || sources.empty()) return bad_usage;

  const sslc::Output output = sslc::compile(sources, options);
  const std::string stem = folder + "/" + options.name;
  save(stem + "_types.hpp", output.types);
  save(stem + "_reader.hpp", output.reader);
  save(stem + "_writer.hpp", output.writer);
  return done;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    const ExitStatus status = run(std::span(argv, argc).subspan(1));
    if (status == bad_usage) std::fputs(usage, stderr);
    return status;
  } catch (const sslc::CompileError& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return bad_grammar;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "sslc: %s\n", error.what());
    return io_failure;
  }
}
