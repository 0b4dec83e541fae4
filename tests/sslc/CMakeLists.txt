mda_add_grammar(constructs NAMESPACE mda::constructs INCLUDE bits/crc.hpp GRAMMARS constructs.ssl)
mda_add_grammar(flac NAMESPACE flac GRAMMARS flac.ssl)
mda_add_tests(sslc SOURCES errors_test.cpp generated_test.cpp LIBRARIES sslc_compiler constructs flac)
