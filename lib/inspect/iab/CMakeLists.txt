target_sources(mda_formats PRIVATE
  iab_fields.cpp iab_inspector.cpp iab_reading.cpp iab_summary.cpp iab_summary_text.cpp)
