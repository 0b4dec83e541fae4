mda_add_tests(iab
  SOURCES container_test.cpp dlc_test.cpp export_test.cpp import_test.cpp levels_test.cpp
    mdadump_test.cpp
  CORPUS real_containers_test.cpp real_levels_test.cpp
  LIBRARIES shell_support allocation_counter iab_syntax)
