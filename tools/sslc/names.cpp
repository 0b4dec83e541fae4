#include "names.hpp"

#include <algorithm>

namespace sslc {
namespace {

bool is_upper(char c) {
  return c >= 'A' && c <= 'Z';
}

bool is_lower(char c) {
  return c >= 'a' && c <= 'z';
}

/// A macro's name, by the habits of the standard headers.
bool looks_like_macro(const std::string& name) {
  constexpr std::string_view in_capitals =
      " BUFSIZ CSIGNAL DEBUG DOMAIN E2BIG EACCES EADV EAGAIN EALREADY EBADE EBADF EBADMSG EBUSY"
      " ECANCELED ECHILD ECOMM EDEADLK EDOM EEXIST EFAULT EFBIG EIDRM EILSEQ EINTR EINVAL EIO"
      " EISDIR ELOOP EMFILE EMLINK EMSGSIZE ENFILE EOF EOVERFLOW EPERM EPIPE EPROTO ERANGE EREMOTE"
      " ERESTART EROFS ESPIPE ESRCH ESTALE ETIME EUSERS EXDEV FALSE HUGE INFINITY MAXFLOAT NAN"
      " NDEBUG NFDBITS NSIG NULL NZERO SNAN TRUE WCONTINUED WEOF WEXITED WNOHANG WSTOPPED WUNTRACED"
      " L_tmpnam P_tmpdir ";
  const bool has_lower = std::any_of(name.begin(), name.end(), is_lower);
  const bool of_a_family =
      name.contains('_') || name.starts_with("ENO") || (name.starts_with("SIG") && name.size() > 4);
  return (!has_lower && of_a_family) || in_capitals.contains(" " + name + " ");
}

bool is_reserved(const std::string& name) {
  constexpr std::string_view macros =
      " alloca assert errno i386 linux major makedev math_errhandling minor offsetof sa_handler"
      " sa_sigaction sched_priority setjmp si_addr si_pid si_status si_uid si_value st_atime"
      " st_ctime st_mtime stderr stdin stdout unix va_arg va_copy va_end va_start ";
  constexpr std::string_view generated =
      " std ssl constant Int Reader Writer surplus bit_position ";
  const std::string word = " " + name + " ";
  return is_cpp_keyword(name) || looks_like_macro(name) || macros.contains(word) ||
         generated.contains(word);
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

bool is_cpp_keyword(const std::string& name) {
  constexpr std::string_view keywords =
      " alignas alignof and and_eq asm auto bitand bitor bool break case catch char char16_t"
      " char32_t char8_t class co_await co_return co_yield compl concept const const_cast consteval"
      " constexpr constinit continue decltype default delete do double dynamic_cast else enum"
      " explicit export extern false float for friend goto if inline int long mutable namespace new"
      " noexcept not not_eq nullptr operator or or_eq private protected public register"
      " reinterpret_cast requires return short signed sizeof static static_assert static_cast"
      " struct switch template this thread_local throw true try typedef typeid typename typeof"
      " union unsigned using virtual void volatile wchar_t while xor xor_eq ";
  return keywords.contains(" " + name + " ");
}

std::string plain_identifier(std::string_view name) {
  std::string result;
  for (const char c : name) {
    if (c == '>' || c == ']' || c == ' ') continue;
    result += c == '<' || c == '[' || c == ',' ? '_' : c == '-' ? 'm' : c;
  }
  return result;
}

std::string cpp_identifier(std::string_view name) {
  const std::string result = plain_identifier(name);
  const bool is_the_compilers =
      result.size() > 1 && result[0] == '_' && (result[1] == '_' || is_upper(result[1]));
  if (is_the_compilers) return "x" + result;
  return is_reserved(result) ? result + "_" : result;
}

std::string claim_name(const std::string& name, std::set<std::string>& taken) {
  std::string candidate = name;
  for (int n = 2; !taken.insert(candidate).second; ++n) candidate = name + std::to_string(n);
  return candidate;
}

}  // namespace sslc
