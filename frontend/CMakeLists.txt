find_package(BISON 3.6 REQUIRED)
find_package(FLEX REQUIRED)

bison_target(grammar syntax/grammar.y ${CMAKE_CURRENT_BINARY_DIR}/grammar.c
             DEFINES_FILE ${CMAKE_CURRENT_BINARY_DIR}/grammar.h)
flex_target(scanner syntax/scanner.l ${CMAKE_CURRENT_BINARY_DIR}/scanner.c)
add_flex_bison_dependency(scanner grammar)

dtac_library(dtac_frontend USES dtac_ir)
target_sources(dtac_frontend PRIVATE ${BISON_grammar_OUTPUTS} ${FLEX_scanner_OUTPUTS})
target_include_directories(dtac_frontend PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
# The skeletons of bison and flex are not written to our warnings.
set_source_files_properties(${BISON_grammar_OUTPUT_SOURCE} ${FLEX_scanner_OUTPUTS} PROPERTIES
  COMPILE_OPTIONS "-Wno-conversion;-Wno-sign-conversion;-Wno-sign-compare;-Wno-unused-parameter;-Wno-unused-function;-Wno-unused-but-set-variable")
