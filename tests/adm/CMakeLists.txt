mda_add_tests(adm
  SOURCES masters_test.cpp quirks_test.cpp options_test.cpp round_trip_test.cpp room_test.cpp
    export_test.cpp
  CORPUS real_masters_test.cpp
  LIBRARIES shell_support)
