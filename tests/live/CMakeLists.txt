mda_add_tests(live SOURCES live_test.cpp LIBRARIES audio_support allocation_counter)
