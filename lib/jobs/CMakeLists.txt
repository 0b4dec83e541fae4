target_sources(mda_formats PRIVATE
  files.cpp inspect.cpp)
