target_sources(mda_formats PRIVATE
  syntax.cpp tree_reader.cpp osc_reader.cpp statement_writer.cpp arguments.cpp quantities.cpp
  score.cpp course.cpp playback.cpp spatdif_reader.cpp spatdif_writer.cpp sinks.cpp)
