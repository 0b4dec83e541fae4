mda_add_tests(osc
  SOURCES send_test.cpp
  LIBRARIES shell_support mda_osc)
