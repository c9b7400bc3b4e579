include(cmake/Embed.cmake)
pkg_check_modules(LIBUV REQUIRED IMPORTED_TARGET libuv)
pkg_check_modules(MICROHTTPD REQUIRED libmicrohttpd>=0.9.71)
pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET sqlite3)

casimir_embed(migration_files DIRECTORY ${PROJECT_SOURCE_DIR}/schema/migrations)
casimir_embed(example_files DIRECTORY ${PROJECT_SOURCE_DIR}/schema/examples)
casimir_embed(schema_files DIRECTORY ${PROJECT_SOURCE_DIR}/schema
              PATTERNS *.schema.json openapi.json)
if(EXISTS ${PROJECT_SOURCE_DIR}/web/CMakeLists.txt)
  add_subdirectory(${PROJECT_SOURCE_DIR}/web ${PROJECT_BINARY_DIR}/web)
endif()
if(NOT TARGET casimir_dashboard_files)
  casimir_embed(dashboard_files DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/http/no-dashboard)
endif()

add_subdirectory(job)

# All of the program but main, so that tests and fuzzers can link it.
file(GLOB server_sources CONFIGURE_DEPENDS
     commands/*.c http/*.c pool/*.c scheduler/*.c store/*.c support/*.c)
add_library(casimir_server STATIC ${server_sources})
target_include_directories(casimir_server PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}
                                          PRIVATE ${PROJECT_SOURCE_DIR}/core)
# http/library.c loads libmicrohttpd.
target_include_directories(casimir_server SYSTEM PUBLIC ${MICROHTTPD_INCLUDE_DIRS})
target_compile_definitions(casimir_server PRIVATE MICROHTTPD_FOLDER="${MICROHTTPD_LIBDIR}")
target_link_libraries(casimir_server PUBLIC casimir_job casimir_core
                      PkgConfig::LIBUV PkgConfig::SQLITE ${CMAKE_DL_LIBS}
                      casimir_migration_files casimir_example_files casimir_schema_files
                      casimir_dashboard_files)

add_executable(casimir main.c)
target_link_libraries(casimir PRIVATE casimir_server)
set_target_properties(casimir PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
