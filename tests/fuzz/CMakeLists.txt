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
add_executable(fuzz_compiler fuzz_compiler.c mutator.c)
add_executable(fuzz_xtr fuzz_xtr.c)
target_compile_definitions(fuzz_xtr PRIVATE DTAC_FUZZ_XTR)
add_executable(fuzz_certificate fuzz_certificate.c)
target_compile_definitions(fuzz_certificate PRIVATE DTAC_FUZZ_CERTIFICATE_ENTRY)
add_executable(fuzz_lsp fuzz_lsp.c)
target_compile_definitions(fuzz_lsp PRIVATE DTAC_FUZZ_LSP)
foreach(target fuzz_compiler fuzz_certificate fuzz_lsp fuzz_xtr)
  target_compile_definitions(${target} PRIVATE _XOPEN_SOURCE=700 DTAC_SOURCE_DIR="${root}")
  target_include_directories(${target} PRIVATE ${root})
  target_link_libraries(${target} PRIVATE ${libraries})
  target_link_options(${target} PRIVATE -fsanitize=fuzzer,address,undefined)
endforeach()
