mda_add_tests(formats SOURCES text_files_test.cpp xml_test.cpp LIBRARIES shell_support)
