target_sources(mda_formats PRIVATE
  adm_render.cpp adm_report.cpp adm_summary.cpp
  inputs.cpp import.cpp encode.cpp verifier.cpp background_writer.cpp
  loudness_survey.cpp loudness_check.cpp playback_loudness.cpp profile_plan.cpp profile_fitter.cpp
  render.cpp stream_renderer.cpp rendered_wav.cpp entity_finder.cpp export.cpp
  inspect.cpp findings.cpp listing.cpp summary.cpp summary_text.cpp)
target_link_libraries(mda_formats PRIVATE $<BUILD_INTERFACE:mda_syntax>)
add_subdirectory(report)
