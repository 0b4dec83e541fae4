#include "formats/text/file_names.hpp"

#include <filesystem>
#include <string_view>

namespace mda {
namespace {

struct Accent {
  std::string_view mark;
  std::string_view letters;
  std::string_view accented;  ///< Two bytes for each of the letters.
};

/// The canonical decompositions of U+00C0 to U+017F and U+0218 to U+021B.
constexpr Accent latin_accents[] = {
    {"\u0300", "AEIOUaeiou", "ÀÈÌÒÙàèìòù"},
    {"\u0301", "AEIOUYaeiouyCcLlNnRrSsZz", "ÁÉÍÓÚÝáéíóúýĆćĹĺŃńŔŕŚśŹź"},
    {"\u0302", "AEIOUaeiouCcGgHhJjSsWwYy", "ÂÊÎÔÛâêîôûĈĉĜĝĤĥĴĵŜŝŴŵŶŷ"},
    {"\u0303", "ANOanoIiUu", "ÃÑÕãñõĨĩŨũ"},
    {"\u0304", "AaEeIiOoUu", "ĀāĒēĪīŌōŪū"},
    {"\u0306", "AaEeGgIiOoUu", "ĂăĔĕĞğĬĭŎŏŬŭ"},
    {"\u0307", "CcEeGgIZz", "ĊċĖėĠġİŻż"},
    {"\u0308", "AEIOUaeiouyY", "ÄËÏÖÜäëïöüÿŸ"},
    {"\u030A", "AaUu", "ÅåŮů"},
    {"\u030B", "OoUu", "ŐőŰű"},
    {"\u030C", "CcDdEeLlNnRrSsTtZz", "ČčĎďĚěĽľŇňŘřŠšŤťŽž"},
    {"\u0326", "SsTt", "ȘșȚț"},
    {"\u0327", "CcGgKkLlNnRrSsTt", "ÇçĢģĶķĻļŅņŖŗŞşŢţ"},
    {"\u0328", "AaEeIiUu", "ĄąĘęĮįŲų"},
};

std::string with_accents_joined(std::string name) {
  for (const Accent& accent : latin_accents) {
    for (std::size_t at = 0; (at = name.find(accent.mark, at + 1)) != std::string::npos;) {
      const std::size_t letter = accent.letters.find(name[at - 1]);
      if (letter != std::string_view::npos)
        name.replace(at - 1, 1 + accent.mark.size(), accent.accented.substr(2 * letter, 2));
    }
  }
  return name;
}

}  // namespace

std::string spelt_as_on_disk(const std::string& path) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (fs::exists(path, error) || error) return path;
  fs::path found;
  for (const fs::path& step : fs::path(path)) {
    fs::path next = step;
    if (!fs::exists(found / step, error)) {
      const std::string wanted = with_accents_joined(step.string());
      for (fs::directory_iterator entry(found.empty() ? "." : found, error);
           !error && entry != fs::directory_iterator(); entry.increment(error)) {
        if (with_accents_joined(entry->path().filename().string()) == wanted)
          next = entry->path().filename();
      }
    }
    found /= next;
    if (!fs::exists(found, error)) return path;
  }
  return found.string();
}

}  // namespace mda
