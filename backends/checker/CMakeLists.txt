add_subdirectory(runtime)
dtac_library(dtac_checker FLAT USES dtac_ir dtac_runtime)

file(GLOB stochastic_sources CONFIGURE_DEPENDS stochastic/*.c)
target_sources(dtac_checker PRIVATE ${stochastic_sources})

file(GLOB_RECURSE runtime_files CONFIGURE_DEPENDS runtime/*.c runtime/*.h)
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/embedded.c)
add_custom_command(OUTPUT ${embedded}
                   COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DOUTPUT=${embedded}
                           -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
                   DEPENDS embed.cmake ${runtime_files}
                   COMMENT "Embedding the checker's runtime" VERBATIM)
target_sources(dtac_checker PRIVATE ${embedded})
