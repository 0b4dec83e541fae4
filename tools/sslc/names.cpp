#include "names.hpp"

namespace sslc {
namespace {

bool is_upper(char c) {
  return c >= 'A' && c <= 'Z';
}

bool is_lower(char c) {
  return c >= 'a' && c <= 'z';
}

bool is_reserved(const std::string& name) {
  constexpr std::string_view reserved =
      " alignas alignof and asm auto bool break case catch char class compl concept const continue"
      " default delete do double else enum explicit export extern false float for friend goto if"
      " inline int long mutable namespace new not operator or private protected public register"
      " requires return short signed sizeof static struct switch template this throw true try"
      " typedef typename union unsigned using virtual void volatile while xor"
      " std ssl Int Reader Writer surplus bit_position ";
  return reserved.find(" " + name + " ") != std::string_view::npos;
}

}  // namespace

std::string snake_case(std::string_view name) {
  if (name.size() > 1 && (name[0] == 'f' || name[0] == 'k') && is_upper(name[1])) {
    name.remove_prefix(1);
  }
  std::string result;
  for (std::size_t i = 0; i < name.size(); ++i) {
    const bool word_follows = i + 1 < name.size() && is_lower(name[i + 1]);
    if (i > 0 && is_upper(name[i]) && (!is_upper(name[i - 1]) || word_follows)) result += '_';
    result += is_upper(name[i]) ? static_cast<char>(name[i] - 'A' + 'a') : name[i];
  }
  return cpp_identifier(result);
}

std::string cpp_identifier(std::string_view name) {
  std::string result;
  for (const char c : name) {
    if (c != '>' && c != ' ') result += c == '<' || c == ',' ? '_' : c == '-' ? 'm' : c;
  }
  return is_reserved(result) ? result + "_" : result;
}

std::string claim_name(const std::string& name, std::set<std::string>& taken) {
  std::string candidate = name;
  for (int n = 2; !taken.insert(candidate).second; ++n) candidate = name + std::to_string(n);
  return candidate;
}

}  // namespace sslc
