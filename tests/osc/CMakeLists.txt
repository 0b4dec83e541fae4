mda_add_tests(osc
  SOURCES desk_test.cpp receive_test.cpp send_test.cpp
  LIBRARIES shell_support mda_osc)
