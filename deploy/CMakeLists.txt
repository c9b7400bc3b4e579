# The shared library, what is installed, and the Debian package.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# Rises when the layout of a public structure changes. Sources written for 1.0 still compile, so
# the major version, which find_package asks for, stays.
set(abi_version 2)
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/package/exports.map)
add_library(casimir_shared SHARED $<TARGET_OBJECTS:casimir_core>)
target_link_libraries(casimir_shared PRIVATE casimir_core)
target_link_options(casimir_shared PRIVATE LINKER:--version-script=${exports} LINKER:-z,defs)
target_include_directories(casimir_shared INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(casimir_shared PROPERTIES
                      OUTPUT_NAME casimir EXPORT_NAME casimir LINKER_LANGUAGE C
                      VERSION ${abi_version}.${PROJECT_VERSION_MINOR} SOVERSION ${abi_version}
                      LINK_DEPENDS ${exports} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Libraries from outside the system's folders, such as a cluster's modules, stay findable. The path is
# final from the start, since CMake's room for changing it makes the loader search the working folder.
set_target_properties(casimir casimir_shared PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON
                      BUILD_WITH_INSTALL_RPATH ON)
install(TARGETS casimir)
install(TARGETS casimir_shared EXPORT casimir)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/casimir TYPE INCLUDE)

set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/casimir)
install(EXPORT casimir NAMESPACE casimir:: FILE casimirConfig.cmake DESTINATION ${cmake_folder})
write_basic_package_version_file(casimirConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/casimirConfigVersion.cmake DESTINATION ${cmake_folder})

# Relative, so that the file holds under any prefix, cpack's included.
file(RELATIVE_PATH pkgconfig_to_headers ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(package/casimir.pc.in casimir.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/casimir.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(DIRECTORY ${PROJECT_SOURCE_DIR}/schema/ DESTINATION ${CMAKE_INSTALL_DATADIR}/casimir
        PATTERN migrations EXCLUDE)
install(FILES slurm.sbatch DESTINATION ${CMAKE_INSTALL_DATADIR}/casimir)
install(FILES casimir.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC RENAME copyright)
install(FILES casimir.service DESTINATION lib/systemd/system)
install(FILES package/sysusers.conf DESTINATION lib/sysusers.d RENAME casimir.conf)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The casimir developers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "A command, an HTTP service with a dashboard, and a C library that compute
Casimir energies, forces and torques by boundary elements.")
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS slurm-client)
set(CPACK_DEBIAN_PACKAGE_DEPENDS libmicrohttpd12) # loaded at run time, so not found by the next line
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA postinst prerm triggers)
list(TRANSFORM CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/package/)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
include(CPack)
