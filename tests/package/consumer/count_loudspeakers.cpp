#include <cstdio>
#include <mda/formats.hpp>

int main(int /*argc*/, char** argv) {
  std::printf("%zu\n", mda::load_layout(argv[1]).loudspeakers.size());
}
