get_property(libraries GLOBAL PROPERTY DTAC_LIBRARIES)
dtac_library(dtac_driver USES ${libraries} Threads::Threads ${CMAKE_DL_LIBS})
target_compile_definitions(dtac_driver PRIVATE DTAC_VERSION="${PROJECT_VERSION}")

add_executable(dtac main.c)
target_link_libraries(dtac PRIVATE dtac_driver)
set_target_properties(dtac PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
