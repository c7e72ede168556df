# cmake -S . -B build && cmake --build build && ctest --test-dir build
cmake_minimum_required(VERSION 3.20)
project(controller LANGUAGES NONE)

find_package(dtac 1.0 REQUIRED)
enable_testing()

dtac_add_model(controller controller.dta OUTPUTS xml svg OPTIONS -Werror)
# The same model, with a slower filter.
dtac_add_model(controller_slow controller.dta DEFINES FILTER_COST=3 CHECK_OPTIONS --timeout 60)
