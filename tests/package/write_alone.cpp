// Writes the struct T of a grammar that try-package compiles, reads it back, and prints the bytes.
#include <cstdio>

#include "t_reader.hpp"
#include "t_writer.hpp"

int main() {
  t::T value;
  value.id = 5;
  mda::ssl::ByteBuffer buffer(100);
  mda::ssl::BitWriter out(buffer);
  t::write_T(out, "t", value);
  const auto bytes = out.written();

  mda::ssl::Arena arena;
  mda::ssl::BitReader in(bytes, arena);
  t::T again;
  t::read_T(in, "t", again);
  std::fwrite(bytes.data(), 1, bytes.size(), stdout);
  return in.ok() && again.id == value.id ? 0 : 1;
}
