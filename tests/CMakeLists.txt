# Each tests/../AREA/test_NAME.c is a cmocka program, AREA.NAME under ctest. It is linked with every
# library, with tests/common/, and with the files of its own folder that are not tests.
get_property(libraries GLOBAL PROPERTY DTAC_LIBRARIES)
add_compile_definitions(DTAC_SOURCE_DIR="${PROJECT_SOURCE_DIR}" DTAC_BINARY_DIR="${PROJECT_BINARY_DIR}")
# Tests are compiled quickly; what they exercise keeps the build's own flags.
add_compile_options(-O1)

set(DTAC_TEST_CACHE ${CMAKE_CURRENT_BINARY_DIR}/cache CACHE PATH
    "Where the tests keep compiled models; builds that share it compile each model once")

file(GLOB common CONFIGURE_DEPENDS common/*.c)
add_library(test_common STATIC ${common})
target_link_libraries(test_common PUBLIC ${libraries} ${CMOCKA_LIBRARY})

# The suites in which dtac starts threads. For ThreadSanitizer, build this target and run
# `ctest -L threads`.
set(threaded_suites runtime.store runtime.search runtime.lasso_threads runtime.faults
                    runtime.limits runtime.walks differential.engines differential.storage smc.runs)
add_custom_target(threaded_tests DEPENDS dtac)

file(GLOB_RECURSE suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.c)
foreach(suite ${suites})
  string(REGEX MATCH "^(.*)/test_(.*)\\.c$" _ ${suite})
  set(folder ${CMAKE_MATCH_1})
  set(name ${CMAKE_MATCH_2})
  get_filename_component(area ${folder} NAME)
  file(GLOB helpers CONFIGURE_DEPENDS ${folder}/*.c)
  list(FILTER helpers EXCLUDE REGEX "/test_[^/]*$")
  if(helpers AND NOT TARGET helpers_${area})
    add_library(helpers_${area} STATIC ${helpers})
    target_link_libraries(helpers_${area} PUBLIC test_common)
  endif()
  add_executable(test_${area}_${name} ${suite})
  target_link_libraries(test_${area}_${name} PRIVATE $<TARGET_NAME_IF_EXISTS:helpers_${area}> test_common)
  add_test(NAME ${area}.${name} COMMAND test_${area}_${name})
  set_tests_properties(${area}.${name} PROPERTIES TIMEOUT 600
                       ENVIRONMENT XDG_CACHE_HOME=${DTAC_TEST_CACHE})
  if(${area}.${name} IN_LIST threaded_suites)
    add_dependencies(threaded_tests test_${area}_${name})
    set_tests_properties(${area}.${name} PROPERTIES LABELS threads)
  endif()
endforeach()
# checker.code and checker.large try both compilers themselves.
find_program(CLANG_PROGRAM clang)
if(CLANG_PROGRAM)
  add_test(NAME checker.timing.clang COMMAND test_checker_timing)
  set_tests_properties(checker.timing.clang PROPERTIES TIMEOUT 600
                       ENVIRONMENT "CC=${CLANG_PROGRAM};XDG_CACHE_HOME=${DTAC_TEST_CACHE}")
endif()
list(TRANSFORM libraries REPLACE ".+" "$<TARGET_FILE:\\0>" OUTPUT_VARIABLE library_files)
list(JOIN library_files "' '" library_files)
target_compile_definitions(test_layout_headers PRIVATE "DTAC_LIBRARY_FILES=\"${library_files}\"")
target_link_libraries(test_cluster_random PRIVATE helpers_differential)
target_link_libraries(test_export_uppaal_parser PRIVATE helpers_differential)
find_package(LibXml2 REQUIRED)
target_link_libraries(test_export_layout PRIVATE LibXml2::LibXml2)

add_test(NAME html.browser COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/backends/html/run $<TARGET_FILE:dtac>)
set_tests_properties(html.browser PROPERTIES TIMEOUT 600 SKIP_RETURN_CODE 77 LABELS browser
                     ENVIRONMENT XDG_CACHE_HOME=${DTAC_TEST_CACHE})
find_program(NODE_PROGRAM node)
if(NODE_PROGRAM AND EXISTS ${PROJECT_SOURCE_DIR}/node_modules/vscode-textmate)
  add_test(NAME stdlib.grammar COMMAND ${NODE_PROGRAM} ${CMAKE_CURRENT_SOURCE_DIR}/stdlib/grammar.test.js)
  set_tests_properties(stdlib.grammar PROPERTIES LABELS browser)
endif()
