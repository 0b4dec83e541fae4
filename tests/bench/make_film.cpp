// film_load FILE SECONDS [glides] writes the film load, for measuring the tools.
#include <cstdio>
#include <exception>
#include <string>

#include "bench/film_load.hpp"

int main(int argc, char** argv) try {
  using namespace mda::bench;
  if (argc < 3) return 2;
  write_film(argv[1], std::stoi(argv[2]), argc > 3 ? FilmMoves::glides : FilmMoves::steps);
  return 0;
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
