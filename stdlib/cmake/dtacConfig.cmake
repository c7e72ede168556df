# find_package(dtac) gives the executable target dtac::dtac and this function:
#
#   dtac_add_model(NAME MODEL
#                  [OUTPUTS EXTENSION...]     what to make of it: NAME.xml unless given
#                  [DEFINES NAME=VALUE...]    -D
#                  [IMPORT_DIRS FOLDER...]    -I
#                  [OPTIONS OPTION...]        for building and checking
#                  [CHECK_OPTIONS OPTION...]  for checking alone
#                  [COVERAGE_OPTIONS OPTION...]  for coverage alone
#                  [NO_TEST])
#
# The target NAME, part of `all`, makes the outputs in the current binary folder, and again when
# the model or a file that it imports changes. The test NAME checks the model's queries and writes
# NAME.junit.xml. The target NAME-coverage runs `dtac coverage`, which writes NAME.coverage.xml and
# NAME.coverage.html, and the target dtac-coverage does so for every model.
if(CMAKE_VERSION VERSION_LESS 3.20)
  set(dtac_FOUND FALSE)
  set(dtac_NOT_FOUND_MESSAGE "dtac needs CMake 3.20 or newer to follow a model's imports")
  return()
endif()
cmake_policy(PUSH)
cmake_policy(VERSION 3.20)

if(NOT TARGET dtac::dtac)
  get_filename_component(_dtac_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
  add_executable(dtac::dtac IMPORTED)
  if(EXISTS "${_dtac_prefix}/bin/dtac")
    set_target_properties(dtac::dtac PROPERTIES IMPORTED_LOCATION "${_dtac_prefix}/bin/dtac")
  else() # a build tree
    set_target_properties(dtac::dtac PROPERTIES IMPORTED_LOCATION "${_dtac_prefix}/dtac")
  endif()
  unset(_dtac_prefix)
endif()

function(dtac_add_model name model)
  cmake_parse_arguments(PARSE_ARGV 2 ARG "NO_TEST" ""
                        "OUTPUTS;DEFINES;IMPORT_DIRS;OPTIONS;CHECK_OPTIONS;COVERAGE_OPTIONS")
  if(ARG_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "dtac_add_model(${name}): unknown arguments: ${ARG_UNPARSED_ARGUMENTS}")
  endif()
  if(NOT ARG_OUTPUTS)
    set(ARG_OUTPUTS xml)
  endif()
  get_filename_component(model "${model}" ABSOLUTE)

  set(options ${ARG_OPTIONS})
  foreach(definition IN LISTS ARG_DEFINES)
    list(APPEND options -D "${definition}")
  endforeach()
  foreach(folder IN LISTS ARG_IMPORT_DIRS)
    get_filename_component(folder "${folder}" ABSOLUTE)
    list(APPEND options -I "${folder}")
  endforeach()

  # dtac leaves its outputs alone when a model has an error, so the old report is removed first.
  set(report "${CMAKE_CURRENT_BINARY_DIR}/${name}.junit.xml")
  set(outputs "")
  foreach(extension IN LISTS ARG_OUTPUTS)
    set(output "${CMAKE_CURRENT_BINARY_DIR}/${name}.${extension}")
    add_custom_command(
      OUTPUT "${output}"
      COMMAND "${CMAKE_COMMAND}" -E rm -f "${report}"
      COMMAND dtac::dtac build "${model}" ${options} -o "${output}" -MD -MF "${output}.d"
              -MC -MQ "${name}.${extension}"
      DEPENDS "${model}" dtac::dtac
      DEPFILE "${output}.d"
      COMMENT "Compiling model ${name}.${extension}"
      VERBATIM)
    list(APPEND outputs "${output}")
  endforeach()
  add_custom_target(${name} ALL DEPENDS ${outputs} SOURCES "${model}")

  set(coverage "${CMAKE_CURRENT_BINARY_DIR}/${name}.coverage")
  add_custom_target(
    ${name}-coverage
    COMMAND "${CMAKE_COMMAND}" -E rm -f "${coverage}.xml" "${coverage}.html"
    COMMAND dtac::dtac coverage "${model}" ${options} ${ARG_COVERAGE_OPTIONS}
            --junit "${coverage}.xml" --report "${coverage}.html"
    COMMENT "Finding the coverage of model ${name}"
    VERBATIM)
  if(NOT TARGET dtac-coverage)
    add_custom_target(dtac-coverage)
  endif()
  add_dependencies(dtac-coverage ${name}-coverage)

  if(NOT ARG_NO_TEST)
    add_test(NAME ${name}
             COMMAND sh -c [[rm -f "$0" && exec "$@"]] "${report}" $<TARGET_FILE:dtac::dtac>
                     check "${model}" ${options} ${ARG_CHECK_OPTIONS} --junit "${report}")
  endif()
endfunction()

cmake_policy(POP)
