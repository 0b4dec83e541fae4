// The command line of sslc. It uses no library, so that building mda::codec needs none for it.
#include <algorithm>
#include <cctype>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <span>
#include <sstream>

#include "compiler.hpp"
#include "names.hpp"

namespace {

namespace fs = std::filesystem;

constexpr const char* help = R"(Examples:
  sslc --name cue --namespace acme -o generated cue.ssl
      Write cue_types.hpp, cue_reader.hpp and cue_writer.hpp into the folder generated.
  sslc --name cue -o . /usr/share/mda/core.ssl /usr/share/mda/broadcast.ssl cue.ssl
      Compile a grammar that uses MDA's own structs, such as Label and OptionalItem.

Usage: sslc [OPTION]... -o DIR GRAMMAR...
Compile bit layouts, in the language of ETSI TS 103 223 Annex A, to C++ readers and writers.

Options:
  -o, --output DIR      The folder for the three headers. It is made if it is missing.
  --name NAME           The start of their names. Default: syntax.
  --namespace NAME      Their C++ namespace, such as acme or acme::cue. Default: syntax.
  --include HEADER      A header that declares @checksum functions. It can be repeated.
  -h, --help            Show this help.
  --version             Show the version.

The files are compiled as one grammar. The headers need C++20 and the toolkit's include folder,
and there is nothing to link. The page ssl.md of the manual describes the language.
Exit status: 0 done, perhaps with warnings; 1 a fault in a grammar; 2 wrong usage; 3 a file could
not be read or written.
)";

enum ExitStatus { done = 0, bad_grammar = 1, bad_usage = 2, io_failure = 3 };

struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Command {
  sslc::Options options;
  std::string folder;
  std::vector<std::string> paths;
  const char* answer = nullptr;  ///< To --help or --version.
};

bool is_identifier(const std::string& text) {
  const auto is_allowed = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  return !text.empty() && (text[0] < '0' || text[0] > '9') && !sslc::is_cpp_keyword(text) &&
         std::all_of(text.begin(), text.end(), is_allowed);
}

bool is_namespace(const std::string& text) {
  const std::size_t colons = text.find("::");
  return is_identifier(text.substr(0, colons)) &&
         (colons == std::string::npos || is_namespace(text.substr(colons + 2)));
}

std::string& value_of(const std::string& option, Command& command) {
  if (option == "--name") return command.options.name;
  if (option == "--namespace") return command.options.cpp_namespace;
  if (option == "--include") return command.options.includes.emplace_back();
  if (option == "-o" || option == "--output") return command.folder;
  throw UsageError("unknown option " + sslc::quote(option));
}

Command parse_command(std::span<char*> arguments) {
  Command command;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string argument = arguments[i];
    if (argument == "-h" || argument == "--help") return {.answer = help};
    if (argument == "--version") return {.answer = "sslc " MDA_VERSION "\n"};
    if (!argument.starts_with('-')) {
      command.paths.push_back(argument);
      continue;
    }
    const std::size_t equals = argument.find('=');
    std::string& value = value_of(argument.substr(0, equals), command);
    if (equals == std::string::npos && i + 1 == arguments.size())
      throw UsageError(argument + " needs a value");
    value = equals == std::string::npos ? arguments[++i] : argument.substr(equals + 1);
  }
  const sslc::Options& options = command.options;
  if (command.paths.empty()) throw UsageError("name at least one grammar");
  if (command.folder.empty()) throw UsageError("name a folder with -o");
  if (options.name.empty() || options.name.find_first_of("/\\\"\n") != std::string::npos) {
    throw UsageError(sslc::quote(options.name) + " cannot start the name of a header");
  }
  if (!is_namespace(options.cpp_namespace))
    throw UsageError(sslc::quote(options.cpp_namespace) + " is not a C++ namespace");
  return command;
}

sslc::Source load(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path + ": " + std::strerror(errno));
  if (fs::is_directory(path)) throw std::runtime_error("cannot read " + path + ": it is a folder");
  std::ostringstream text;
  text << file.rdbuf();
  return {path, text.str()};
}

/// No header takes its name until all three are whole.
void save(const sslc::Output& output, const Command& command) {
  const std::string stem = command.folder + "/" + command.options.name;
  const std::pair<std::string, const std::string&> headers[] = {
      {stem + "_types.hpp", output.types},
      {stem + "_reader.hpp", output.reader},
      {stem + "_writer.hpp", output.writer}};
  std::error_code ignored;  // Writing then fails, and says why.
  fs::create_directories(command.folder, ignored);
  for (const auto& [path, text] : headers) {
    std::ofstream file(path + ".part", std::ios::binary);
    if ((file << text).flush()) continue;
    const std::string message = "cannot write " + path + ": " + std::strerror(errno);
    for (const auto& header : headers) fs::remove(header.first + ".part", ignored);
    throw std::runtime_error(message);
  }
  for (const auto& header : headers) fs::rename(header.first + ".part", header.first);
}

void run(const Command& command) {
  if (command.answer != nullptr) {
    std::fputs(command.answer, stdout);
    return;
  }
  std::vector<sslc::Source> sources(command.paths.size());
  std::transform(command.paths.begin(), command.paths.end(), sources.begin(), load);
  const sslc::Output output = sslc::compile(sources, command.options);
  for (const std::string& warning : output.warnings) std::fprintf(stderr, "%s\n", warning.c_str());
  save(output, command);
}

}  // namespace

int main(int argc, char** argv) {
  try {
    run(parse_command(std::span(argv, argc).subspan(1)));
    return done;
  } catch (const sslc::CompileError& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return bad_grammar;
  } catch (const UsageError& error) {
    std::fprintf(stderr, "sslc: %s. See sslc --help.\n", error.what());
    return bad_usage;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "sslc: %s\n", error.what());
    return io_failure;
  }
}
