#include "osc/in/message.hpp"

#include <fmt/core.h>
#include <lo/lo.h>

#include <algorithm>
#include <cstring>
#include <memory>

#include "audio/riff.hpp"

namespace mda::osc {
namespace {

using LoMessage = std::unique_ptr<void, void (*)(lo_message)>;

constexpr std::string_view bundle_mark{"#bundle\0", 8};
constexpr int deepest_bundle = 8;

/// NTP's seconds wrap in 2036, so a tag means the time nearest to now.
std::optional<WallTime> time_of_tag(std::uint64_t tag, WallTime now) {
  constexpr std::uint64_t immediately = 1;
  constexpr std::int64_t from_1900_to_1970 = 2'208'988'800;
  if (tag <= immediately) return std::nullopt;
  const auto second = std::chrono::floor<std::chrono::seconds>(now);
  const auto ntp_second =
      static_cast<std::uint64_t>(second.time_since_epoch().count() + from_1900_to_1970);
  const std::chrono::duration<double> ahead(
      static_cast<double>(static_cast<std::int64_t>(tag - (ntp_second << 32))) * 0x1p-32);
  return second + std::chrono::duration_cast<WallTime::duration>(ahead);
}

/// liblo's arguments are aligned to four bytes only.
template <class T>
T unaligned(const void* place) {
  T value{};
  std::memcpy(&value, place, sizeof value);
  return value;
}

Argument argument_of(char type, const void* value) {
  switch (type) {
    case LO_INT32:
      return unaligned<std::int32_t>(value);
    case LO_FLOAT:
      return unaligned<float>(value);
    case LO_DOUBLE:
      return unaligned<double>(value);
    case LO_INT64:
      return static_cast<double>(unaligned<std::int64_t>(value));
    case LO_TRUE:
    case LO_FALSE:
      return std::int32_t{type == LO_TRUE ? 1 : 0};
    case LO_STRING:
    case LO_SYMBOL:
      return std::string(static_cast<const char*>(value));
    default:
      return {};
  }
}

bool read_message(std::string_view bytes, Message& message) {
  const std::size_t end = bytes.find('\0');
  if (!bytes.starts_with('/') || end == std::string_view::npos) return false;
  message.address = bytes.substr(0, end);
  // Old senders leave out the type tags of a message with no arguments.
  if (bytes.size() - end <= 4) return true;
  std::string copy(bytes);
  const LoMessage parsed(lo_message_deserialise(copy.data(), copy.size(), nullptr),
                         lo_message_free);
  if (parsed == nullptr) return false;
  const char* types = lo_message_get_types(parsed.get());
  lo_arg** values = lo_message_get_argv(parsed.get());
  for (int i = 0; i < lo_message_get_argc(parsed.get()); ++i)
    message.arguments.push_back(argument_of(types[i], values[i]));
  return true;
}

struct PacketReader {
  bool read(std::string_view bytes, std::optional<WallTime> time, int depth) {
    constexpr std::size_t header_size = 16;
    if (bytes.size() % 4 != 0) return false;
    if (!bytes.starts_with(bundle_mark))
      return read_message(bytes, messages.emplace_back(Message{.time = time}));
    if (bytes.size() < header_size || depth == deepest_bundle) return false;
    // An inner bundle may not be earlier than the one around it.
    time = std::max(time, time_of_tag(big_endian(bytes, bundle_mark.size(), 8), now));
    for (bytes.remove_prefix(header_size); !bytes.empty();) {
      const std::uint64_t size = big_endian(bytes, 0, 4);
      if (size > bytes.size() - 4 || !read(bytes.substr(4, size), time, depth + 1)) return false;
      bytes.remove_prefix(4 + size);
    }
    return true;
  }

  WallTime now;
  std::vector<Message> messages;
};

}  // namespace

std::optional<double> number_in(const Argument& argument) {
  if (const auto* whole = std::get_if<std::int32_t>(&argument)) return *whole;
  if (const auto* single = std::get_if<float>(&argument)) return *single;
  if (const auto* real = std::get_if<double>(&argument)) return *real;
  return std::nullopt;
}

std::string text_of(const std::vector<Argument>& arguments) {
  std::string text;
  for (const Argument& argument : arguments) {
    if (!text.empty()) text += ' ';
    if (const auto* word = std::get_if<std::string>(&argument)) {
      text += *word;
    } else if (const auto* single = std::get_if<float>(&argument)) {
      text += fmt::format("{}", *single);  // As a double, 0.1 would grow digits.
    } else {
      const std::optional<double> number = number_in(argument);
      text += number ? fmt::format("{}", *number) : "?";
    }
  }
  return text;
}

std::optional<std::vector<Message>> messages_in(std::string_view packet, WallTime now) {
  PacketReader reader{now};
  if (!reader.read(packet, std::nullopt, 0)) return std::nullopt;
  return std::move(reader.messages);
}

std::string packet_of(const Message& message) {
  const LoMessage built(lo_message_new(), lo_message_free);
  if (built == nullptr) throw std::bad_alloc();
  for (const Argument& argument : message.arguments) {
    if (const auto* word = std::get_if<std::string>(&argument)) {
      lo_message_add_string(built.get(), word->c_str());
    } else if (const auto* whole = std::get_if<std::int32_t>(&argument)) {
      lo_message_add_int32(built.get(), *whole);
    } else {
      lo_message_add_float(built.get(), static_cast<float>(number_in(argument).value_or(0)));
    }
  }
  std::string packet(lo_message_length(built.get(), message.address.c_str()), '\0');
  lo_message_serialise(built.get(), message.address.c_str(), packet.data(), nullptr);
  return packet;
}

}  // namespace mda::osc
