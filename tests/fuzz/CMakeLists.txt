# A project of its own, since it needs clang and instruments every library. See `run`.
cmake_minimum_required(VERSION 3.18)
project(dtac_fuzz C)

# Tracing comparisons is slow, and the dictionary already has the words that it would find.
add_compile_options(-O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined
                    -fno-sanitize-coverage=trace-cmp,stack-depth,indirect-calls
                    -fno-sanitize-recover=all)
get_filename_component(root ${PROJECT_SOURCE_DIR}/../.. ABSOLUTE)
add_subdirectory(${root} dtac EXCLUDE_FROM_ALL)

get_property(libraries GLOBAL PROPERTY DTAC_LIBRARIES)
foreach(target fuzz_arguments fuzz_certificate fuzz_compiler fuzz_lsp fuzz_runs)
  add_executable(${target} ${target}.c entry.c)
  target_compile_definitions(${target} PRIVATE _XOPEN_SOURCE=700 DTAC_SOURCE_DIR="${root}"
                             FUZZ_FUNCTION=${target} FUZZ_HEADER="tests/fuzz/${target}.h")
  target_include_directories(${target} PRIVATE ${root})
  target_link_libraries(${target} PRIVATE ${libraries})
  target_link_options(${target} PRIVATE -fsanitize=fuzzer,address,undefined)
endforeach()
foreach(target fuzz_compiler fuzz_lsp fuzz_runs)
  target_sources(${target} PRIVATE mutator.c)
endforeach()
target_sources(fuzz_runs PRIVATE fuzz_xtr.c)
