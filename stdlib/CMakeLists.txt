# The standard library, the glue for make and CMake, and everything that is installed.
#
# dtac finds its modules relative to itself, in ../share/dtac or, in a build tree, share/dtac.
# So those two folder names are fixed, and an installed tree can be moved.
set(shared share/dtac)

file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.dta)
foreach(module ${modules})
  configure_file(${module} ${PROJECT_BINARY_DIR}/${shared}/stdlib/${module} COPYONLY)
endforeach()
configure_file(dtac.mk ${PROJECT_BINARY_DIR}/${shared}/dtac.mk COPYONLY)
configure_file(cmake/dtacConfig.cmake ${PROJECT_BINARY_DIR}/${shared}/cmake/dtacConfig.cmake COPYONLY)
include(CMakePackageConfigHelpers)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/${shared}/cmake/dtacConfigVersion.cmake
                                 COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
configure_file(dtac.1.in dtac.1 @ONLY)

install(TARGETS dtac RUNTIME DESTINATION bin)
# The link is in a folder that no PATH has, so that it hides no real verifyta. Its target is
# relative, and exists only in an installed tree.
file(CREATE_LINK ../../bin/dtac ${CMAKE_CURRENT_BINARY_DIR}/verifyta SYMBOLIC)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/verifyta DESTINATION libexec/dtac)
install(FILES ${modules} DESTINATION ${shared}/stdlib)
install(FILES dtac.mk DESTINATION ${shared})
# GNU make looks for included makefiles in /usr/include and /usr/local/include.
install(FILES dtac.mk DESTINATION include)
install(DIRECTORY ${PROJECT_BINARY_DIR}/${shared}/cmake DESTINATION ${shared})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/dtac.1 DESTINATION share/man/man1)
install(FILES completion.bash DESTINATION share/bash-completion/completions RENAME dtac)
install(DIRECTORY vscode DESTINATION ${shared} PATTERN node_modules EXCLUDE)
install(DIRECTORY vim/ DESTINATION share/vim/vimfiles/pack/dtac/start/dtac)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples DESTINATION share/doc/dtac
        PATTERN build EXCLUDE PATTERN .dtac EXCLUDE REGEX "/examples/.*\\.svg$" EXCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION share/doc/dtac)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION share/doc/dtac RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The dtac project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "${PROJECT_DESCRIPTION}")
set(CPACK_PACKAGE_DESCRIPTION
    "dtac compiles networks of timed automata, written as .dta text or in UPPAAL,
to UPPAAL XML, Graphviz diagrams or a native checker, and answers their queries.")
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
# dpkg-shlibdeps finds the libraries that are linked, but not those that are loaded, nor the
# programs that dtac runs. Since libxml2.so.2, Debian names the package after the library's number.
get_property(libxml_soname GLOBAL PROPERTY DTAC_LIBXML_SONAME)
set(libxml_package libxml2)
if(libxml_soname MATCHES "\\.so\\.([0-9][0-9]+)$")
  set(libxml_package libxml2-${CMAKE_MATCH_1})
endif()
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "gcc | c-compiler, libc6-dev | libc-dev, graphviz, ${libxml_package}, libjansson4, libedit2")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "make, cmake, bash-completion, vim | neovim")
include(CPack)
