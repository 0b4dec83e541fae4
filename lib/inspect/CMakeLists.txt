target_sources(mda_formats PRIVATE
  adm_summary.cpp decoded_input.cpp findings.cpp listing.cpp loudness_check.cpp
  stream_inspector.cpp summary.cpp summary_text.cpp)
add_subdirectory(report)
add_subdirectory(iab)
