// What real masters look like: ADM with 128 tracks of 24 bits, a 7.1.2 bed and 118 objects. Each
// object has ten Cartesian blocks a second throughout, and sounds for one second in five. Every
// fourth has a size.
#pragma once

#include <string>

namespace mda::bench {

enum class FilmMoves {
  steps,   ///< Each block is reached in 5 ms, as Dolby's tools write it.
  glides,  ///< Each block ramps for all its length.
};

void write_film(const std::string& path, int seconds, FilmMoves moves);

}  // namespace mda::bench
