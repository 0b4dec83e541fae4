target_sources(mda_formats PRIVATE
  ear/diffuse_filter.cpp ear/ear_engine.cpp ear/ear_renderer.cpp ear/ear_room.cpp
  ear/master_playback.cpp ear/track_reader.cpp
  loudness/declared_loudness.cpp loudness/entity_meters.cpp loudness/loudness_survey.cpp
  loudness/frame_fan_out.cpp loudness/layout_meters.cpp loudness/loudness_words.cpp
  playback/playback.cpp playback/playback_loudness.cpp
  playback/rendered_wav.cpp playback/vbap_engine.cpp playback/wav_render.cpp
  profiles/complexity.cpp profiles/fold_down.cpp
  profiles/profile_fitter.cpp profiles/profile_plan.cpp)
