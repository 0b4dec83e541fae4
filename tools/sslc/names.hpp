// From a grammar's names to C++ names.
#pragma once

#include <set>
#include <string>
#include <string_view>

namespace sslc {

/// fAssetURI becomes asset_uri, and kLocalKind local_kind.
std::string snake_case(std::string_view name);

[[nodiscard]] bool is_cpp_keyword(const std::string& name);

/// FixedArray<uint8> becomes FixedArray_uint8.
std::string plain_identifier(std::string_view name);

/// Likewise, and a name that C++, its headers or the generated code reserve gets a final
/// underscore.
std::string cpp_identifier(std::string_view name);

/// The name, with a number after it if it is taken; and takes it.
std::string claim_name(const std::string& name, std::set<std::string>& taken);

}  // namespace sslc
