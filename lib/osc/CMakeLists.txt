# Only the tools link this, so no installed library depends on liblo.
pkg_check_modules(liblo REQUIRED IMPORTED_TARGET GLOBAL liblo)
add_library(mda_osc STATIC udp.cpp
  in/adm_osc.cpp in/audio_clock.cpp in/backlog.cpp in/desk.cpp in/live_job.cpp in/message.cpp
  in/patch.cpp in/pattern.cpp in/receiver.cpp
  in/spatdif_osc.cpp in/strip.cpp in/strip_entity.cpp in/tally.cpp)
target_include_directories(mda_osc PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_link_libraries(mda_osc PUBLIC mda_formats PkgConfig::liblo PRIVATE Boost::headers)
target_sources(mda_osc PRIVATE out/heard_entities.cpp out/pacer.cpp out/period_maker.cpp
  out/send.cpp out/track_follower.cpp out/transmitter.cpp out/vocabulary.cpp)
