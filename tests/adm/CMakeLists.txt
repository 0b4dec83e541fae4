mda_add_tests(adm
  SOURCES masters_test.cpp quirks_test.cpp options_test.cpp round_trip_test.cpp room_test.cpp
    export_test.cpp definitions_test.cpp lfe_test.cpp matrix_test.cpp omissions_test.cpp
    film_test.cpp
  CORPUS real_masters_test.cpp
  LIBRARIES shell_support)
