#include <utility>

#include "cpp_text.hpp"
#include "emit.hpp"

namespace sslc {
namespace {

void emit_member(CodeWriter& code, const Symbol& field) {
  const std::string& name = field.member_name;
  code.line(cpp_storage(field) + " " + name + "{};" +
            (field.role == Role::length ? "  // As read. A writer measures it afresh." : ""));
  if (!field.checksum.empty()) code.line("ssl::Coverage " + name + "_coverage{};");
}

void emit_struct(CodeWriter& code, const Record& record) {
  code.cite(record);
  for (const Region& region : record.regions) {
    if (region.list_name.empty()) continue;
    code.open("struct " + cpp_item_type(record, region));
    code.line("// One of:");
    for (const Symbol* field : region.fields) emit_member(code, *field);
    code.close(";");
  }
  code.open("struct " + record.cpp_name);
  for (const Symbol& field : record.symbols) {
    const bool in_item = field.region != nullptr && !field.region->list_name.empty();
    if ((field.role == Role::stored || field.role == Role::length) && !in_item) {
      emit_member(code, field);
    }
  }
  for (const Region& region : record.regions) {
    if (region.list_name.empty()) continue;
    code.line("ssl::Array<" + cpp_item_type(record, region) + "> " + region.list_name + "{};");
  }
  for (int i = 1; i <= record.payloads; ++i) code.line("ssl::ByteView " + cpp_surplus(i) + "{};");
  if (record.payloads > 0) {
    code.line("std::uint64_t bit_position{};  // Where a reader found it.");
  }
  if (record.compared)
    code.line("MDA_SSL_INLINE bool operator==(const " + record.cpp_type + "&) const = default;");
  code.close(";");
}

}  // namespace

std::string emit_types(const Program& program, const Options& options) {
  CodeWriter code(options, {"mda/ssl/types.hpp"});
  code.line();
  if (options.cpp_namespace != "mda") code.line("namespace ssl = ::mda::ssl;");
  code.line("using ssl::Int;");
  code.line();
  for (const auto& record : program.records) {
    if (record->sole == nullptr) code.line("struct " + record->cpp_name + ";");
  }
  for (const auto& record : program.records) {
    if (record->sole == nullptr) emit_struct(code, *record);
  }
  code.line();
  code.line("namespace constant {");
  for (const auto& constant : program.constants) {
    const std::string type = constant->type.is_array ? "auto" : cpp_type(constant->type);
    code.line("inline constexpr " + type + " " + constant->local_name + " = " +
              cpp_constant(constant->formula->value, constant->type) + ";");
  }
  code.line("}  // namespace constant");
  return std::move(code).finish();
}

}  // namespace sslc
