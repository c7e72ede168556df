cmake_minimum_required(VERSION 3.20)
project(dtac VERSION 1.1.0 LANGUAGES C
        DESCRIPTION "Compiler and model checker for real-time systems that reconfigure themselves")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

option(DTAC_WERROR "Treat warnings in the source as errors" OFF)
set(DTAC_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")
if(DTAC_SANITIZE)
  add_compile_options(-fsanitize=${DTAC_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer -g1)
  add_link_options(-fsanitize=${DTAC_SANITIZE})
endif()
option(DTAC_COVERAGE "Count the lines that run, for tools/coverage.py" OFF)
if(DTAC_COVERAGE)
  add_compile_options(--coverage -fprofile-update=atomic)
  add_link_options(--coverage)
endif()

find_package(Threads REQUIRED)
add_compile_definitions(_XOPEN_SOURCE=700 _DEFAULT_SOURCE)
# Doubles must be rounded as in generated code. Unlike gcc, clang fuses operations even in ISO C.
add_compile_options($<$<C_COMPILER_ID:Clang,AppleClang>:-ffp-contract=off>)
include_directories(${PROJECT_SOURCE_DIR})

# dtac_library(NAME [FLAT] [USES LIBRARY...]) makes the current folder's sources a library:
# with FLAT only the folder's own, otherwise its subfolders' too.
function(dtac_library name)
  cmake_parse_arguments(ARG "FLAT" "" "USES" ${ARGN})
  if(ARG_FLAT)
    file(GLOB sources CONFIGURE_DEPENDS *.c)
  else()
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
  endif()
  list(FILTER sources EXCLUDE REGEX "/main\\.c$")
  add_library(${name} STATIC ${sources})
  target_link_libraries(${name} PUBLIC ${ARG_USES})
  target_compile_options(${name} PRIVATE -Wall -Wextra -Wconversion -Wshadow
                         $<$<BOOL:${DTAC_WERROR}>:-Werror>)
  set_property(GLOBAL APPEND PROPERTY DTAC_LIBRARIES ${name})
endfunction()

file(GLOB backends CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} backends/*/CMakeLists.txt)
list(TRANSFORM backends REPLACE "/CMakeLists.txt" "")
foreach(folder support ir frontend passes report runtime engines ${backends} driver stdlib)
  add_subdirectory(${folder})
endforeach()

# Searches and their oracles take most of a sanitized test run, and several times longer when they
# are not optimised.
if(DTAC_SANITIZE)
  foreach(library dtac_base dtac_support dtac_ir dtac_runtime dtac_engines)
    target_compile_options(${library} PRIVATE -O1)
  endforeach()
  file(GLOB regions passes/regions/*.c)
  set_source_files_properties(${regions} TARGET_DIRECTORY dtac_passes PROPERTIES COMPILE_OPTIONS -O1)
  # The tests start dtac thousands of times, and this saves a third of each start.
  if(DTAC_SANITIZE MATCHES address AND CMAKE_C_COMPILER_ID STREQUAL GNU)
    target_link_options(dtac PRIVATE -no-pie -static-libasan -static-libubsan)
  endif()
endif()

find_library(CMOCKA_LIBRARY cmocka)
if(CMOCKA_LIBRARY)
  enable_testing()
  add_subdirectory(tests)
else()
  message(STATUS "cmocka not found: the tests are not built")
endif()
