mda_add_tests(formats SOURCES files_test.cpp rooms_test.cpp sofa_test.cpp text_files_test.cpp
    xml_test.cpp
  LIBRARIES shell_support)
