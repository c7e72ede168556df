add_subdirectory(runtime)
dtac_library(dtac_checker FLAT USES dtac_ir dtac_runtime)
